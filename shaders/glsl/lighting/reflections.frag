#version 450
// Screen-space reflections. Where a ray finds a surface, this swaps the probe's or sky's reflection for it.
#include "view.glsl"

#define LIGHTING ~0u
#include "lighting/environment.glsl"
#define GBUFFER_BINDING 8
#include "lighting/gbuffer.glsl"

layout(push_constant) uniform Constants {
    float reach;
    float max_roughness;
    float thickness;
};
layout(set = 1, binding = 12) uniform sampler2D screen_occlusion;
layout(set = 1, binding = 13) uniform sampler2D scene;
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 result;

float depth_at(vec2 at) {
    return textureLod(gbuffer_depth, at, 0.0).r;
}

// Marches VARIANT steps across the screen, where depth is linear. Gives the hit and how sure it is.
vec3 trace(vec3 origin, vec3 direction) {
    float ahead = dot(direction, view.forward), room = dot(origin, view.forward) - distance_at(1.0);
    vec3 start = project(origin), span = project(origin + direction * (ahead < 0.0 ? min(reach, 0.99 * room / -ahead) : reach)) - start;
    vec2 to_edge = abs(step(0.0, span.xy) - start.xy) / max(abs(span.xy), 1e-6);
    span *= min(1.0, min(to_edge.x, to_edge.y));

    float before = 0.0, after = -1.0;
    for (int index = 1; index <= int(VARIANT); index++) {
        float along = float(index) / float(VARIANT);
        vec3 at = start + span * along;
        float found = depth_at(at.xy);
        // A ray that passes well behind something goes on.
        if (found > max(at.z, 0.0) && distance_at(max(at.z, start.z + span.z * before)) < distance_at(found) + thickness) {
            after = along;
            break;
        }
        before = along;
    }
    if (after < 0.0) return vec3(0.0);
    for (int index = 0; index < 6; index++) {
        float middle = 0.5 * (before + after);
        vec3 at = start + span * middle;
        if (depth_at(at.xy) > max(at.z, 0.0)) after = middle; else before = middle;
    }
    vec3 hit = start + span * after;
    float gap = distance_at(hit.z) - distance_at(depth_at(hit.xy));
    vec3 normal = 2.0 * textureLod(gbuffer_normal, hit.xy, 0.0).xyz - 1.0;
    vec2 border = smoothstep(0.0, 0.08, min(hit.xy, 1.0 - hit.xy));
    return vec3(hit.xy, (1.0 - smoothstep(0.5 * thickness, thickness, gap)) * border.x * border.y * step(dot(normal, direction), 0.0));
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    Surface s;
    if (!read_gbuffer(pixel, s) || s.roughness >= max_roughness) discard;
    vec3 position = gbuffer_position(pixel), eye = toward_eye(position);
    vec3 hit = trace(position + s.normal * (0.01 + 0.002 * length(position)), reflect(-eye, s.normal));
    float sure = hit.z * (1.0 - smoothstep(0.6 * max_roughness, max_roughness, s.roughness));
    if (!(sure > 0.0)) discard;

    Lobes surface = lobes(s);
    float spread = length((hit.xy - uv) * view.size) * s.roughness * s.roughness;
    vec3 found = textureLod(scene, hit.xy, log2(1.0 + 2.0 * spread)).rgb;
    float occlusion = s.occlusion * textureLod(screen_occlusion, uv, 0.0).r;
    vec3 replaced = environment_specular(position, lobe_direction(surface, eye), s.roughness) * occlusion;
    result = vec4((found - replaced) * reflected_share(surface, eye) * sure, 0.0);
}
