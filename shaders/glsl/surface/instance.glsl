// The object that a vertex belongs to.
#include "view.glsl"

layout(set = 0, binding = 1, std430) readonly buffer Transforms { mat3x4 transforms[]; };

layout(location = 0) in vec3 in_position;
// The entity's index, then its material with its decal layers in the top byte.
layout(location = 1) in uvec2 instance;

// A forward pass must land on the depth that the G-buffer pass wrote.
invariant gl_Position;

vec3 place(mat3x4 rows) {
    vec3 position = vec4(in_position, 0.0) * rows + (vec3(rows[0].w, rows[1].w, rows[2].w) - view.eye);
    gl_Position = view.to_clip * vec4(position, 1.0);
    gl_PointSize = 1.0;
    return position;
}
