#version 450
#include "fragment.glsl"

layout(set = 1, binding = 0) uniform samplerCube image;

void main() {
    color = textureLod(image, value.xyz, value.w);
}
