#version 450

layout(location = 0) out vec4 result;

void main() {
    result = vec4(0.05, 0.9, 0.35, 1.0);
}
