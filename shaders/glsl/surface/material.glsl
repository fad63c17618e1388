// Material constants, and the bits of VARIANT that tell which of them matter. `scene/style.rs` matches both.
#ifndef MATERIAL_GLSL
#define MATERIAL_GLSL
#include "view.glsl"

// Maps, by binding and by bit. The classic model reuses four that it has no other need for.
const int BASE_MAP = 0, ROUGHNESS_MAP = 1, NORMAL_MAP = 2, OCCLUSION_MAP = 3, EMISSIVE_MAP = 4, SPECULAR_MAP = 5,
    SPECULAR_COLOR_MAP = 6, TRANSMISSION_MAP = 7, THICKNESS_MAP = 8, COAT_MAP = 9, COAT_ROUGHNESS_MAP = 10,
    COAT_NORMAL_MAP = 11, CUSTOM_MAP_0 = 12, CUSTOM_MAP_1 = 13, MAPS = 14;
const int GLOSS_MAP = SPECULAR_MAP, OPACITY_MAP = TRANSMISSION_MAP, AMBIENT_MAP = THICKNESS_MAP;

const int MOVES_UV = 14, MASKED = 15, BLENDED = 16, EMITS = 17, UNLIT = 18, CLASSIC = 19, PHONG = 20, COATED = 21,
    TRANSMITS = 22, FORWARD_LIT = 23, DOUBLE_SIDED = 24, VERTEX_COLORS = 25, UV_BY_MAP = 26;

// A function and not a macro, because glslang writes broken code for some expressions of specialisation constants.
bool has(int bit) {
    return (VARIANT & (1u << bit)) != 0u;
}

struct Material {
    vec4 base_color;
    // Roughness, metalness, the square root of a dielectric's reflectance, and the normal map's scale.
    vec4 finish;
    vec3 emissive;
    float cutoff;
    // Classic: the colour and exponent of highlights.
    vec3 specular_color;
    float specular;
    vec3 absorption;
    float thickness;
    float occlusion_strength;
    float ior;
    float transmission;
    float coat;
    float coat_roughness;
    float coat_normal_scale;
    float reflection;
    float refraction;
    vec3 ambient;
    float fresnel_power;
    vec4 attenuation;
    // For each map, two rows of a transform; w of the first is the set of coordinates.
    vec4 uv[2 * MAPS];
    vec4 parameters[8];
};

layout(set = 0, binding = 2, std430) readonly buffer Materials { Material materials[]; };

// Applies a map's transform to both sets of coordinates, with `w` of 1, or to their derivatives, with 0.
vec2 moved_uv(uint material, int map, vec4 sets, float w) {
    vec4 u = materials[material].uv[2 * map], v = materials[material].uv[2 * map + 1];
    vec3 uv = vec3(mix(sets.xy, sets.zw, u.w), w);
    return vec2(dot(u.xyz, uv), dot(v.xyz, uv));
}

#endif
