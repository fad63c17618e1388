// Turns a material and its maps into a Surface.
#include "surface/material.glsl"
#include "surface/surface.glsl"

layout(location = 0) in vec3 in_position;
layout(location = 1) in vec3 in_normal;
layout(location = 2) in vec4 in_tangent;
layout(location = 3) in vec4 in_uv;
layout(location = 4) in vec4 in_color;
layout(location = 5) flat in vec4 in_finish;
layout(location = 6) flat in uint in_material_and_layers;

layout(set = 2, binding = BASE_MAP) uniform sampler2D base_map;
layout(set = 2, binding = ROUGHNESS_MAP) uniform sampler2D roughness_map;
layout(set = 2, binding = NORMAL_MAP) uniform sampler2D normal_map;
layout(set = 2, binding = OCCLUSION_MAP) uniform sampler2D occlusion_map;
layout(set = 2, binding = EMISSIVE_MAP) uniform sampler2D emissive_map;
layout(set = 2, binding = TRANSMISSION_MAP) uniform sampler2D transmission_map;
layout(set = 2, binding = CUSTOM_MAP_0) uniform sampler2D custom_map_0;
layout(set = 2, binding = CUSTOM_MAP_1) uniform sampler2D custom_map_1;

#define MATERIAL materials[in_material_and_layers & 0xffffffu]
#define SAMPLE(image, map) (has(map) ? sample_map(image, map) : vec4(1.0))

vec2 map_uv(int map) {
    return has(UV_BY_MAP) ? moved_uv(in_material_and_layers & 0xffffffu, map, in_uv, 1.0) : in_uv.xy;
}

vec4 sample_map(sampler2D image, int map) {
    if (!has(UV_BY_MAP)) return texture(image, in_uv.xy);
    // Some drivers do not read buffers for the helper pixels beside a triangle, so derivatives are taken first.
    uint material = in_material_and_layers & 0xffffffu;
    return textureGrad(image, map_uv(map), moved_uv(material, map, dFdx(in_uv), 0.0), moved_uv(material, map, dFdy(in_uv), 0.0));
}

// Turns a direction in tangent space into a normal of the side that is seen.
vec3 from_tangent_space(vec3 direction) {
    vec3 bitangent = cross(in_normal, in_tangent.xyz) * (in_tangent.w < 0.0 ? -1.0 : 1.0);
    vec3 normal = safe_normalize(direction.x * in_tangent.xyz + direction.y * bitangent + direction.z * in_normal);
    return has(DOUBLE_SIDED) && !gl_FrontFacing ? -normal : normal;
}

vec3 smooth_normal() {
    return safe_normalize(has(DOUBLE_SIDED) && !gl_FrontFacing ? -in_normal : in_normal);
}

vec3 mapped_normal(vec3 texel, float scale) {
    return from_tangent_space((2.0 * texel - 1.0) * vec3(scale, scale, 1.0));
}

#include "surface/custom.glsl"

Surface evaluate() {
    Surface s;
    s.position = in_position;
    s.uv = in_uv.xy;
    s.normal = has(NORMAL_MAP) ? mapped_normal(SAMPLE(normal_map, NORMAL_MAP).xyz, in_finish.w) : smooth_normal();
    vec4 base = in_color * SAMPLE(base_map, BASE_MAP);
    s.color = base.rgb;
    s.alpha = base.a * (has(CLASSIC) ? SAMPLE(transmission_map, OPACITY_MAP).r : 1.0);
    vec2 finish = in_finish.xy * SAMPLE(roughness_map, ROUGHNESS_MAP).gb;
    s.roughness = finish.x;
    s.metallic = finish.y;
    s.reflectance = in_finish.z * in_finish.z;
    s.occlusion = has(OCCLUSION_MAP) ? mix(1.0, SAMPLE(occlusion_map, OCCLUSION_MAP).r, MATERIAL.occlusion_strength) : 1.0;
    s.emissive = has(EMITS) ? MATERIAL.emissive * SAMPLE(emissive_map, EMISSIVE_MAP).rgb : vec3(0.0);
    surface(s);
    return s;
}
