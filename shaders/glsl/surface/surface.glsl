// One point of a surface: what a material gives, what the G-buffer keeps, and what lighting takes.
#ifndef SURFACE_GLSL
#define SURFACE_GLSL

struct Surface {
    // Relative to the eye.
    vec3 position;
    vec3 normal;
    vec2 uv;
    vec3 color;
    float alpha;
    float roughness;
    float metallic;
    // What a dielectric reflects when seen head-on.
    float reflectance;
    float occlusion;
    vec3 emissive;
};

#endif
