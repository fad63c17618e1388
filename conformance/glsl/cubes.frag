#version 450
#include "fragment.glsl"

layout(set = 1, binding = 0) uniform samplerCubeArray image;

void main() {
    color = textureLod(image, value, 0);
}
