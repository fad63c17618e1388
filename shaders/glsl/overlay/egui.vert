#version 450

layout(push_constant) uniform Constants { vec2 pixels; };

layout(location = 0) in vec2 position;
layout(location = 1) in vec2 in_uv;
layout(location = 2) in vec4 in_color;
layout(location = 0) out vec2 uv;
layout(location = 1) out vec4 color;

void main() {
    uv = in_uv;
    color = in_color;
    gl_Position = vec4(2.0 * position / pixels - 1.0, 0.0, 1.0);
}
