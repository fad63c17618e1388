#version 450
#include "fragment.glsl"

layout(set = 1, binding = 0) uniform sampler2DArrayShadow image;

void main() {
    color = vec4(texture(image, value));
}
