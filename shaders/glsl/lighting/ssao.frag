#version 450
// Ambient occlusion from a hemisphere of VARIANT samples, turned by noise that tiles every 4x4 pixels.
#define GBUFFER_BINDING 0
#include "lighting/gbuffer.glsl"

layout(push_constant) uniform Constants {
    float radius;
    float strength;
};
layout(location = 0) in vec2 uv;
// How open the pixel is, and the logarithm of its distance for the blur.
layout(location = 0) out vec2 result;

void main() {
    ivec2 pixel = ivec2(uv * view.size - 0.25);
    // The background has no normal.
    if (texelFetch(gbuffer_depth, pixel, 0).r == 0.0) {
        result = vec2(1.0, log2(max(distance_at(0.0), 1e-4)));
        return;
    }
    vec3 position = gbuffer_position(pixel);
    vec3 normal = safe_normalize(2.0 * texelFetch(gbuffer_normal, pixel, 0).xyz - 1.0);
    float own = distance_at(texelFetch(gbuffer_depth, pixel, 0).r), noise = tiled_noise(ivec2(gl_FragCoord.xy));
    vec2 turn = vec2(cos(2.0 * PI * noise), sin(2.0 * PI * noise));
    mat3 hemisphere = basis(normal) * mat3(turn.x, turn.y, 0.0, -turn.y, turn.x, 0.0, 0.0, 0.0, 1.0);

    float hidden = 0.0;
    for (int index = 0; index < int(VARIANT); index++) {
        vec2 across = 0.95 * spiral(index, int(VARIANT));
        float reach = fract(0.7548777 * float(index) + 5.0 * noise);
        vec3 probe = position + hemisphere * vec3(across, sqrt(1.0 - dot(across, across))) * radius * mix(0.15, 1.0, reach * reach);
        vec2 at = project(probe).xy;
        vec3 found = gbuffer_position(clamp(ivec2(at * view.size), ivec2(0), ivec2(view.size) - 1));
        // What stands before the sample counts only if it rises from this surface, and is near it.
        vec3 offset = found - position;
        float apart = length(offset);
        bool blocks = dot(found - probe, view.forward) < 0.0 && dot(offset, normal) > 0.1 * apart + 0.01 * radius;
        hidden += blocks && at == clamp(at, 0.0, 1.0) ? 1.0 - smoothstep(radius, 2.0 * radius, apart) : 0.0;
    }
    result = vec2(pow(max(1.0 - hidden / float(VARIANT), 1e-4), 2.0 * strength), log2(max(own, 1e-4)));
}
