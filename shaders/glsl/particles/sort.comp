#version 450
// A bitonic sort of particles, furthest first. Each work group does the steps that stay within its 1,024
// keys in shared memory; a step across groups takes a dispatch of its own.
#include "particles/emitter.glsl"

layout(local_size_x = 128) in;
const uint BLOCK = 1024;

layout(push_constant) uniform Constants {
    // The length of the runs that are being merged; 0 makes the keys and sorts each block.
    uint run;
    uint stride;
};
// The bits of the distance, then the slot.
layout(set = 2, binding = 1, std430) buffer Order { uvec2 order[]; };
layout(set = 2, binding = 2, std430) readonly buffer Particles { Shown shown[]; };

shared uvec2 keys[BLOCK];

// The lower of the two places that pair number `pair` compares.
uint lower(uint pair, uint apart) {
    return 2u * pair - (pair & apart - 1u);
}

bool out_of_order(uvec2 first, uvec2 second, uint place, uint merged) {
    return (first.x < second.x || first.x == second.x && first.y > second.y) == ((place & merged) == 0u);
}

uvec2 key(uint slot) {
    if (slot >= emitter.pool || !(shown[slot].life >= 0.0 && shown[slot].life < 1.0)) return uvec2(0u, slot);
    return uvec2(floatBitsToUint(max(dot(shown[slot].position - view.eye, view.forward), 1e-6)), slot);
}

void main() {
    uint base = gl_WorkGroupID.x * BLOCK;
    if (VARIANT == 1u) {
        for (uint pair = gl_LocalInvocationID.x; pair < BLOCK / 2u; pair += 128u) {
            uint at = lower(base / 2u + pair, stride);
            uvec2 first = order[at], second = order[at + stride];
            if (out_of_order(first, second, at, run)) {
                order[at] = second;
                order[at + stride] = first;
            }
        }
        return;
    }
    for (uint at = gl_LocalInvocationID.x; at < BLOCK; at += 128u) keys[at] = run == 0u ? key(base + at) : order[base + at];
    for (uint merged = max(run, 2u); merged <= max(run, BLOCK); merged *= 2u) {
        for (uint apart = min(merged, BLOCK) / 2u; apart > 0u; apart /= 2u) {
            barrier();
            for (uint pair = gl_LocalInvocationID.x; pair < BLOCK / 2u; pair += 128u) {
                uint at = lower(pair, apart);
                uvec2 first = keys[at], second = keys[at + apart];
                if (out_of_order(first, second, base + at, merged)) {
                    keys[at] = second;
                    keys[at + apart] = first;
                }
            }
        }
    }
    barrier();
    for (uint at = gl_LocalInvocationID.x; at < BLOCK; at += 128u) order[base + at] = keys[at];
}
