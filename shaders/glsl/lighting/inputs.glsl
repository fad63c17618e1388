// What every lit pass binds at the start of set 1. `passes/lighting.rs` matches it.
//
// The including shader defines LIGHTING, whose bits tell which features to compile in.
#ifndef LIGHTING_INPUTS_GLSL
#define LIGHTING_INPUTS_GLSL
#include "view.glsl"

const uint SUN = 1, POINT = 2, SPOT = 4, SHADOWS = 8, SOFT_SHADOWS = 16, SKY = 32, PROBES = 64;
#ifdef LIGHTING
bool with(uint feature) {
    return (LIGHTING & feature) != 0u;
}
#endif

struct Light {
    vec3 position;
    // Nothing beyond this is lit. It is 0 for a sun, and negative where the light ends without fading.
    float range;
    vec3 color;
    // Its layer or cube in the shadow maps, or -1.
    float shadow;
    vec3 direction;
    float softness;
    // A spot's falloff is saturate(cosine * x + y); z is the tangent of its angle, or 0 for other lights.
    vec4 cone;
};

struct Probe {
    mat3x4 to_box;
    vec3 half_size;
    float fade;
    float cube;
    float strength;
    float projects;
};

layout(set = 1, binding = 0) uniform Lighting {
    vec3 ambient;
    float sky_strength;
    vec2 sky_turn;
    int cascade_count;
    int probe_count;
    vec3 fog_color;
    float fog_density;
    // The height of the eye above the fog's base, how fast fog thins with height, where it starts, and its share of the sky.
    vec4 fog_shape;
    // The width of a texel in each kind of shadow map, and whether wide filters are allowed.
    vec4 shadow_texel;
    // The centre and radius of each cascade.
    vec4 cascades[4];
    Light sun;
    Probe probes[8];
} lighting;

layout(set = 1, binding = 1, std430) readonly buffer Lights { Light lights[]; };
layout(set = 1, binding = 2) uniform sampler2DArrayShadow sun_shadows;
layout(set = 1, binding = 3) uniform sampler2DArrayShadow spot_shadows;
layout(set = 1, binding = 4) uniform samplerCubeArrayShadow point_shadows;
// Cube 0 is the sky, and the others are probes.
layout(set = 1, binding = 5) uniform samplerCubeArray specular_cubes;
layout(set = 1, binding = 6) uniform samplerCubeArray diffuse_cubes;
layout(set = 1, binding = 7) uniform sampler2D brdf_table;

// A direction as the sky's cube knows it.
vec3 in_sky(vec3 direction) {
    vec2 turn = lighting.sky_turn;
    return vec3(turn.x * direction.x - turn.y * direction.z, direction.y, turn.y * direction.x + turn.x * direction.z);
}

#endif
