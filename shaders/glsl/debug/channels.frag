#version 450
// Shows one channel of the G-buffer, the cascades, or how many lights overlap. VARIANT follows `DebugView`.
#include "color.glsl"
#include "view.glsl"

#define LIGHTING 0u
#include "lighting/shadows.glsl"
#define GBUFFER_BINDING 8
#include "lighting/gbuffer.glsl"

// Emitted light, or the count of lights.
layout(set = 1, binding = 12) uniform sampler2D extra;
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 result;

const vec3 CASCADES[5] = {{1.0, 0.3, 0.3}, {0.3, 1.0, 0.3}, {0.3, 0.4, 1.0}, {1.0, 1.0, 0.3}, {0.5, 0.5, 0.5}};

void main() {
    ivec2 pixel = ivec2(uv * view.size);
    Surface s;
    read_gbuffer(pixel, s);
    float depth = texelFetch(gbuffer_depth, pixel, 0).r, edge, shade = 0.7 + 0.3 * s.normal.y;
    vec3 light = texelFetch(extra, pixel, 0).rgb, color;
    int cascade = cascade_at(gbuffer_position(pixel), edge);
    float heat = log2(1.0 + light.r);
    switch (VARIANT) {
        case 1: color = to_srgb(s.color); break;
        case 2: color = 0.5 * s.normal + 0.5; break;
        case 3: color = vec3(s.roughness); break;
        case 4: color = vec3(s.metallic); break;
        case 5: color = vec3(s.occlusion * textureLod(extra, uv, 0.0).r); break;
        case 6: color = to_srgb(light / (1.0 + light)); break;
        case 7: color = vec3(10.0 / (10.0 + distance_at(depth))); break;
        case 8: color = CASCADES[cascade < lighting.cascade_count ? cascade : 4] * shade; break;
        default: color = (0.1 + 0.9 * clamp(vec3(heat - 2.0, min(heat - 1.0, 4.0 - heat), min(heat, 2.0 - heat)), 0.0, 1.0)) * shade;
    }
    result = vec4(depth > 0.0 ? color : vec3(0.0), 1.0);
}
