#version 450
#include "view.glsl"
#include "flat/quad.glsl"

layout(push_constant) uniform Constants { mat3x4 to_world; };
layout(location = 5) out vec3 position;

void main() {
    position = vec4(corner(0.0) * vec2(1.0, -1.0), 0.0, 1.0) * to_world;
    gl_Position = view.to_clip * vec4(position, 1.0);
}
