#version 450
#include "fragment.glsl"

layout(set = 3, binding = 0) uniform Third { vec4 third; };
layout(set = 3, binding = 19, std430) readonly buffer Last { float last[]; };

void main() {
    color = vec4(value.xyz, third.x + last[last.length() - 1]);
}
