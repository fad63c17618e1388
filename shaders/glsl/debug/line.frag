#version 450

layout(location = 0) in vec3 color;
layout(location = 0) out vec4 result;

void main() {
    result = vec4(clamp(color, 0.0, 1000.0), 1.0);
}
