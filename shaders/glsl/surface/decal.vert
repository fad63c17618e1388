#version 450
#include "view.glsl"

layout(location = 0) in vec3 corner;
// The rows of the box's matrix, relative to the eye.
layout(location = 1) in mat3x4 rows;
layout(location = 4) in mat3x4 in_paint;

layout(location = 0) flat out mat3x4 to_box;
layout(location = 3) flat out mat3x4 paint;

void main() {
    to_box = mat3x4(inverse(mat4(rows[0], rows[1], rows[2], vec4(0.0, 0.0, 0.0, 1.0))));
    paint = in_paint;
    gl_Position = view.to_clip * vec4(vec4(corner, 1.0) * rows, 1.0);
}
