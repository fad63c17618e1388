#version 450
#include "vertex.glsl"

layout(location = 0) in vec2 position;
layout(location = 3) in vec4 instance; // An offset, and a number

void main() {
    gl_Position = vec4(position + instance.xy, 0.5, 1);
    gl_PointSize = 1;
    uv = vec2(0);
    value = vec4(instance.z, gl_VertexIndex, 0, 1);
}
