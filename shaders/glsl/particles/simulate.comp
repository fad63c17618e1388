#version 450
// Gives birth to the particles that are due, and puts each where its path has taken it.
#include "particles/emitter.glsl"

layout(local_size_x = 128) in;

struct Start {
    vec3 position;
    float time;
    vec3 velocity;
    // Seeds whatever else is random about it; 0 in a slot that has never been used.
    uint random;
};

struct Births {
    mat3x4 matrix;
    // How far back the emitter was for the first.
    vec3 trail;
    float time;
    uint first;
    uint first_slot;
    uint count;
    float interval;
};

layout(push_constant) uniform Constants { uint is_new; };
layout(set = 2, binding = 1, std430) buffer Starts { Start starts[]; };
layout(set = 2, binding = 2, std430) writeonly buffer Particles { Shown shown[]; };
layout(set = 2, binding = 3, std430) readonly buffer Schedule { Births schedule[]; };

uint state;

float random() {
    state = state * 747796405u + 2891336453u;
    uint word = (state >> (state >> 28) + 4u ^ state) * 277803737u;
    return float((word >> 22 ^ word) >> 8) / 16777216.0;
}

vec3 random3() {
    float x = random(), y = random();
    return vec3(x, y, random());
}

// A direction within the cone about +Y that has this cosine.
vec3 in_cone(float cosine) {
    float y = mix(1.0, cosine, random()), angle = 2.0 * PI * random();
    return vec3(vec2(cos(angle), sin(angle)) * sqrt(max(1.0 - y * y, 0.0)), y).xzy;
}

vec3 in_shape() {
    if (emitter.shape == BOX) return random3() - 0.5;
    vec3 direction = in_cone(-1.0);
    float reach = max(random(), 1e-9);
    if (emitter.shape == SPHERE) return 0.5 * direction * pow(reach, 1.0 / 3.0);
    return 0.5 * safe_normalize(direction * vec3(1.0, 0.0, 1.0)) * (emitter.shape == DISC ? sqrt(reach) : 1.0);
}

Start bear(Births births, uint index) {
    state = emitter.seed * 0x9e3779b9u + (births.first + index) * 0x85ebca6bu;
    state ^= state >> 15;
    random();
    Start start;
    start.position = vec4(in_shape() * emitter.extent, 1.0) * births.matrix + births.trail * (1.0 - float(index + 1u) / float(births.count));
    vec3 direction = safe_normalize(vec4(in_cone(emitter.spread_cosine), 0.0) * births.matrix);
    start.velocity = direction * mix(emitter.speed.x, emitter.speed.y, random());
    start.time = births.time + births.interval * float(index);
    start.random = state | 1u;
    return start;
}

void main() {
    uint slot = gl_GlobalInvocationID.x;
    if (slot >= emitter.pool) return;
    Start start = starts[slot];
    bool changed = is_new != 0u;
    if (changed) start = Start(vec3(0.0), 0.0, vec3(0.0), 0u);
    for (uint run = 0; run < emitter.birth_count; run++) {
        uint index = (slot + emitter.pool - schedule[run].first_slot) % emitter.pool, count = schedule[run].count;
        if (index >= count) continue;
        // Of those that fall on this slot, the last one has it.
        start = bear(schedule[run], index + (count - 1u - index) / emitter.pool * emitter.pool);
        changed = true;
    }
    if (changed) starts[slot] = start;

    state = start.random;
    float age = emitter.age - start.time, life = start.random == 0u ? -1.0 : age / mix(emitter.lifetime.x, emitter.lifetime.y, random());
    age = max(age, 0.0);
    // Under drag k and gravity g, v = v0 e^-kt + g (1 - e^-kt) / k. Small kt takes the series, which loses no digits.
    float kt = emitter.drag * age;
    float coasted = kt < 0.01 ? age * (1.0 - 0.5 * kt) : (1.0 - exp(-kt)) / emitter.drag;
    float fallen = kt < 0.01 ? age * age * (0.5 - kt / 6.0) : (age - coasted) / emitter.drag;
    vec3 position = vec4(start.position + start.velocity * coasted, 1.0) * emitter.to_world + emitter.gravity * fallen;
    vec3 velocity = vec4(start.velocity * exp(-kt), 0.0) * emitter.to_world + emitter.gravity * coasted;

    vec3 phase = 2.0 * PI * random3();
    vec3 swirl = 2.0 * PI * emitter.turbulence_rate * age * (0.6 + 0.8 * random3());
    position += emitter.turbulence * 0.4 * (sin(phase + swirl) - sin(phase) + 0.5 * (sin(phase.yzx + 2.3 * swirl) - sin(phase.yzx)));

    float turn = random();
    float angle = emitter.spin > 0.0 ? mod(2.0 * PI * turn + (2.0 * random() - 1.0) * emitter.spin * age, 2.0 * PI) : 0.0;
    float size = life < 0.5 ? mix(emitter.size.x, emitter.size.y, 2.0 * life) : mix(emitter.size.y, emitter.size.z, 2.0 * life - 1.0);
    uvec2 motion = uvec2(packHalf2x16(velocity.xy), packHalf2x16(vec2(velocity.z, angle)));
    shown[slot] = Shown(position, life, motion, size * (1.0 - emitter.size_variety * random()), 0.0);
}
