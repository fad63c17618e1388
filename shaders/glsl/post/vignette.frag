#version 450

layout(push_constant) uniform Constants {
    float strength;
    float radius;
};
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 result;

void main() {
    result = vec4(0.0, 0.0, 0.0, strength * smoothstep(radius, 1.1, length(uv - 0.5) * sqrt(2.0)));
}
