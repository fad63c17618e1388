// The view that a pass draws. Positions are relative to the eye, which keeps them precise far from the origin.
#ifndef VIEW_GLSL
#define VIEW_GLSL

const float PI = 3.14159265;

layout(constant_id = 0) const uint VARIANT = 0;

layout(set = 0, binding = 0) uniform View {
    mat4 to_clip;
    mat4 from_clip;
    vec3 eye;
    float time;
    vec3 forward;
    float orthographic;
    vec2 size;
    vec2 texel;
    // Distance along `forward` is (x * depth + y) / (z * depth + w).
    vec4 depth;
    // Radiance is multiplied by this before it is stored, to keep it in the range of half floats.
    float exposure;
} view;

vec3 position_at(vec2 uv, float depth) {
    vec4 position = view.from_clip * vec4(2.0 * uv - 1.0, max(depth, 1e-12), 1.0);
    return position.xyz / position.w;
}

float distance_at(float depth) {
    return (view.depth.x * depth + view.depth.y) / max(view.depth.z * depth + view.depth.w, 1e-12);
}

// The texture coordinates and depth at which a position shows.
vec3 project(vec3 position) {
    vec4 clip = view.to_clip * vec4(position, 1.0);
    return vec3(0.5 * clip.xy / clip.w + 0.5, clip.z / clip.w);
}

vec3 safe_normalize(vec3 vector) {
    return vector * inversesqrt(max(dot(vector, vector), 1e-36));
}

vec3 toward_eye(vec3 position) {
    return mix(-safe_normalize(position), -view.forward, view.orthographic);
}

// Two unit vectors across `axis`, then `axis`. `lens::across` gives the same ones.
mat3 basis(vec3 axis) {
    float side = axis.z >= 0.0 ? 1.0 : -1.0;
    float a = -1.0 / (side + axis.z);
    float b = axis.x * axis.y * a;
    return mat3(vec3(1.0 + side * axis.x * axis.x * a, side * b, -side * axis.x), vec3(b, side + axis.y * axis.y * a, -axis.y), axis);
}

// Point `index` of `count` that cover the unit disc evenly.
vec2 spiral(int index, int count) {
    float angle = 2.39996323 * float(index);
    return sqrt((float(index) + 0.5) / float(count)) * vec2(cos(angle), sin(angle));
}

// A number from 0 to 1 that takes sixteen values in each tile of 4x4 pixels.
float tiled_noise(ivec2 pixel) {
    int mixed = pixel.x ^ pixel.y;
    return (float((mixed & 1) << 3 | (pixel.y & 1) << 2 | (mixed & 2) | (pixel.y & 2) >> 1) + 0.5) / 16.0;
}

#endif
