#version 450
// The square root of luminance, weighted toward the middle of the picture. Its mips average it.
// A mean of logarithms would let a dark backdrop burn out whatever stands before it.
#include "color.glsl"

layout(set = 1, binding = 0) uniform sampler2D radiance;
layout(location = 0) in vec2 uv;
layout(location = 0) out vec2 result;

void main() {
    float light = luminance(finite(textureLod(radiance, uv, 0.0).rgb));
    // An empty background says nothing about the light in the scene.
    float weight = light > 0.0 ? 1.0 - 1.6 * dot(uv - 0.5, uv - 0.5) : 0.0;
    result = vec2(sqrt(light), 1.0) * weight;
}
