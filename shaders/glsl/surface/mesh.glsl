// The vertex stage of every shaded surface. It fetches the constants that all materials have, so that
// a plain material reads no buffer for each pixel.
#include "surface/instance.glsl"
#include "surface/material.glsl"

layout(location = 2) in vec4 in_normal;
layout(location = 3) in vec4 in_tangent;
layout(location = 4) in vec4 in_uv;
layout(location = 5) in vec4 in_color;

layout(location = 0) out vec3 position;
layout(location = 1) out vec3 normal;
layout(location = 2) out vec4 tangent;
layout(location = 3) out vec4 uv;
layout(location = 4) out vec4 color;
layout(location = 5) flat out vec4 finish;
layout(location = 6) flat out uint material_and_layers;

mat3 transform_vertex() {
    mat3x4 rows = transforms[instance.x];
    position = place(rows);

    mat3 model = transpose(mat3(rows));
    mat3 cofactors = mat3(cross(model[1], model[2]), cross(model[2], model[0]), cross(model[0], model[1]));
    float handedness = dot(model[0], cofactors[0]) < 0.0 ? -1.0 : 1.0;
    normal = safe_normalize(cofactors * in_normal.xyz * handedness);
    tangent = vec4(safe_normalize(model * in_tangent.xyz), in_tangent.w * handedness);

    uint material = instance.y & 0xffffffu;
    uv = has(MOVES_UV) ? vec4(moved_uv(material, BASE_MAP, in_uv, 1.0), in_uv.zw) : in_uv;
    color = materials[material].base_color * (has(VERTEX_COLORS) ? in_color : vec4(1.0));
    finish = materials[material].finish;
    material_and_layers = instance.y;
    return model;
}
