#version 450
// Paints the surfaces inside a unit box into the G-buffer, projecting along the box's -Y.
#include "view.glsl"

layout(set = 1, binding = 0) uniform sampler2D depths;
layout(set = 1, binding = 1) uniform sampler2D normals;
layout(set = 1, binding = 2) uniform sampler2D finishes;
layout(set = 2, binding = 0) uniform sampler2D color_map;
layout(set = 2, binding = 1) uniform sampler2D normal_map;

layout(location = 0) flat in mat3x4 to_box;
// Colour and alpha; how much colour, normal and material to write, and the layers; roughness,
// metalness, and the cosines between which it fades.
layout(location = 3) flat in mat3x4 paint;

layout(location = 0) out vec4 out_color;
layout(location = 1) out vec4 out_normal;
layout(location = 2) out vec4 out_finish;

// Where the ray through a pixel meets the plane of the surface, in the box.
vec2 on_plane(vec2 uv, vec3 position, vec3 normal) {
    vec3 start = position_at(uv, 1.0), ray = position_at(uv, 0.5) - start;
    return (vec4(start + ray * dot(position - start, normal) / min(dot(ray, normal), -1e-9), 1.0) * to_box).xz;
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec2 uv = gl_FragCoord.xy * view.texel;
    vec3 position = position_at(uv, texelFetch(depths, pixel, 0).r);
    vec3 inside = vec4(position, 1.0) * to_box;
    uint layers = uint(texelFetch(finishes, pixel, 0).a * 255.0 + 0.5);
    if (!all(lessThanEqual(abs(inside), vec3(0.5))) || (layers & uint(paint[1].w)) == 0u) discard;

    // Derivatives of the rebuilt position would jump at silhouettes, and pick the smallest mip there.
    vec3 normal = safe_normalize(2.0 * texelFetch(normals, pixel, 0).xyz - 1.0);
    vec2 dx = on_plane(uv + vec2(view.texel.x, 0.0), position, normal) - inside.xz;
    vec2 dy = on_plane(uv + vec2(0.0, view.texel.y), position, normal) - inside.xz;
    vec4 color = paint[0] * textureGrad(color_map, inside.xz + 0.5, dx, dy);
    vec3 bump = 2.0 * textureGrad(normal_map, inside.xz + 0.5, dx, dy).xyz - 1.0;

    float facing = smoothstep(paint[2].z, paint[2].w, dot(normal, normalize(to_box[1].xyz)));
    vec3 amount = paint[1].xyz * color.a * facing * (1.0 - smoothstep(0.4, 0.5, abs(inside.y)));
    vec3 right = safe_normalize(to_box[0].xyz - normal * dot(normal, to_box[0].xyz));
    vec3 up = safe_normalize(normal * dot(normal, to_box[2].xyz) - to_box[2].xyz);
    out_color = vec4(color.rgb, 1.0) * amount.x;
    out_normal = vec4(0.5 * safe_normalize(mat3(right, up, normal) * bump) + 0.5, 1.0) * amount.y;
    out_finish = vec4(paint[2].xy, 0.2, 1.0) * amount.z;
}
