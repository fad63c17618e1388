#version 450
#include "fragment.glsl"

layout(location = 1) out vec4 second;
layout(location = 2) out vec4 third;
layout(location = 3) out vec4 fourth;

void main() {
    color = value;
    second = value.yzwx;
    third = value.zwxy;
    fourth = value.wxyz;
}
