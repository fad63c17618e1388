#version 450
#include "view.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 in_color;
layout(location = 0) out vec3 color;

void main() {
    color = in_color;
    gl_Position = view.to_clip * vec4(position - view.eye, 1.0);
}
