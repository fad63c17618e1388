#version 450
// Blends a terrain's layers into the G-buffer. VARIANT is their number.
#include "terrain/relief.glsl"

layout(set = 2, binding = 2) uniform sampler2D splat_map;
layout(set = 2, binding = 3) uniform sampler2D color_0;
layout(set = 2, binding = 4) uniform sampler2D normal_0;
layout(set = 2, binding = 5) uniform sampler2D color_1;
layout(set = 2, binding = 6) uniform sampler2D normal_1;
layout(set = 2, binding = 7) uniform sampler2D color_2;
layout(set = 2, binding = 8) uniform sampler2D normal_2;
layout(set = 2, binding = 9) uniform sampler2D color_3;
layout(set = 2, binding = 10) uniform sampler2D normal_3;

layout(location = 0) in vec3 share;
layout(location = 0) out vec4 color_occlusion;
layout(location = 1) out vec4 normal_lit;
layout(location = 2) out vec4 finish_layers;
layout(location = 3) out vec4 radiance;

// Colour and roughness, and the lean of the normal.
vec4 paint = vec4(0.0);
vec2 lean = vec2(0.0);

void add_layer(int index, sampler2D colors, sampler2D normals, vec4 weights) {
    if (index >= int(VARIANT)) return;
    vec2 uv = share.xz * terrain.size.xz * terrain.layers[index].tiles_a_metre;
    paint += weights[index] * vec4(terrain.layers[index].color * texture(colors, uv).rgb, terrain.layers[index].roughness);
    lean += weights[index] * terrain.layers[index].has_normals * (2.0 * texture(normals, uv).xy - 1.0);
}

void main() {
    vec2 samples = vec2(textureSize(relief, 0));
    vec2 tilt = texture(relief, (share.xz * (samples - 1.0) + 0.5) / samples).ba * (255.0 / 127.0) - 1.0;
    vec3 normal = vec3(tilt.x, sqrt(max(1.0 - dot(tilt, tilt), 1e-4)), tilt.y);

    vec2 here = vec2(acos(min(normal.y, 1.0)) * 2.0 / PI, share.y);
    vec4 weights = vec4(1.0, 0.0, 0.0, 0.0);
    for (int index = 1; index < int(VARIANT); index++) {
        vec4 limits = terrain.layers[index].limits;
        vec2 inside = smoothstep(-0.5, 0.5, min(here - limits.xz, limits.yw - here) / terrain.layers[index].blend);
        weights = mix(weights, vec4(equal(ivec4(index), ivec4(0, 1, 2, 3))), inside.x * inside.y);
    }
    vec4 splat = texture(splat_map, share.xz) * terrain.painted;
    float painted = dot(splat, vec4(1.0));
    weights = weights * max(1.0 - painted, 0.0) + splat / max(painted, 1.0);

    add_layer(0, color_0, normal_0, weights);
    add_layer(1, color_1, normal_1, weights);
    add_layer(2, color_2, normal_2, weights);
    add_layer(3, color_3, normal_3, weights);
    vec3 right = normalize(vec3(normal.y, -normal.x, 0.0));
    normal = normalize(mat3(right, cross(normal, right), normal) * vec3(lean, sqrt(max(1.0 - dot(lean, lean), 0.01))));

    color_occlusion = vec4(paint.rgb, 1.0);
    normal_lit = vec4(0.5 * normal + 0.5, 1.0);
    finish_layers = vec4(paint.a, 0.0, 0.2, terrain.decal_layers / 255.0);
    radiance = vec4(0.0, 0.0, 0.0, 1.0);
}
