#version 450
// Six vertices make each particle's quad.
#include "color.glsl"
#include "particles/emitter.glsl"
#include "particles/variant.glsl"

#define LIGHTING (SUN | SKY | SHADOWS)
#include "lighting/environment.glsl"
#include "lighting/fog.glsl"
#include "lighting/shadows.glsl"

layout(set = 2, binding = 1, std430) readonly buffer Order { uvec2 order[]; };
layout(set = 2, binding = 2, std430) readonly buffer Particles { Shown shown[]; };

// In the flipbook, then from -1 to 1 across the quad.
layout(location = 0) out vec4 uv;
layout(location = 1) flat out vec4 color;
// The fog's light, and the distance along the view.
layout(location = 2) flat out vec4 haze;

void main() {
    uint slot = uint(gl_VertexIndex) / 6u, vertex = uint(gl_VertexIndex) % 6u;
    if (is(SORTED)) slot = order[slot].y;
    Shown particle = shown[min(slot, emitter.pool - 1u)];
    vec3 position = particle.position - view.eye;
    bool alive = slot < emitter.pool && particle.life >= 0.0 && particle.life < 1.0;

    vec2 corner = vec2(0x16u >> vertex & 1u, 0x34u >> vertex & 1u), offset = 2.0 * corner - 1.0;
    vec4 motion = vec4(unpackHalf2x16(particle.motion.x), unpackHalf2x16(particle.motion.y));
    vec3 right = normalize(vec3(view.to_clip[0].x, view.to_clip[1].x, view.to_clip[2].x)), down = cross(view.forward, right);
    vec2 streak = vec2(dot(motion.xyz, right), dot(motion.xyz, down)) * emitter.stretch;
    float length_of_streak = length(streak);
    vec2 along = length_of_streak > 1e-6 ? streak / length_of_streak : vec2(cos(motion.w), sin(motion.w));

    // One that is thinner than a pixel would flicker, so it is widened and made as much fainter.
    float pixel = 2.0 * view.texel.x * mix(dot(position, view.forward), 1.0, view.orthographic) / dot(right, vec3(view.to_clip[0].x, view.to_clip[1].x, view.to_clip[2].x));
    float size = is(CLIPPED) ? particle.size : max(particle.size, 1.5 * pixel);
    float thinned = particle.size * (particle.size + length_of_streak) / max(size * (size + length_of_streak), 1e-18);
    vec2 flat_offset = 0.5 * (along * offset.x * (size + length_of_streak) + vec2(-along.y, along.x) * offset.y * size);
    gl_Position = alive ? view.to_clip * vec4(position + right * flat_offset.x + down * flat_offset.y, 1.0) : vec4(2.0, 2.0, 2.0, 1.0);

    float frame = floor(particle.life * emitter.flipbook.x * emitter.flipbook.y), row = floor((frame + 0.5) / emitter.flipbook.x);
    uv = vec4((vec2(frame - row * emitter.flipbook.x, row) + corner) / emitter.flipbook, offset);
    float life = 2.0 * particle.life;
    color = life < 1.0 ? mix(emitter.colors[0], emitter.colors[1], life) : mix(emitter.colors[1], emitter.colors[2], life - 1.0);
    vec3 light = vec3(view.exposure);
    if (is(LIT)) {
        // As a small white ball shows on average: half of it faces the sun.
        float open = lighting.sun.shadow >= 0.0 ? sun_shadow(lighting.sun, position, -lighting.sun.direction) : 1.0;
        light = lighting.ambient + environment_diffuse(position, vec3(0.0, 1.0, 0.0)) + lighting.sun.color * open / (2.0 * PI);
    }
    vec4 mist = fog(position);
    color = vec4(finite(color.rgb * light * (1.0 - mist.a)), clamp(color.a, 0.0, 1.0) * thinned);
    haze = vec4(is(ADDITIVE) ? vec3(0.0) : mist.rgb, dot(position, view.forward));
}
