#version 450
#include "color.glsl"

layout(push_constant) uniform Constants {
    float strength;
    float size;
    float frame;
};
layout(set = 1, binding = 0) uniform sampler2D source;
layout(location = 0) out vec4 result;

void main() {
    uvec2 cell = uvec2(gl_FragCoord.xy / size);
    uint bits = cell.x * 0x9e3779b1u ^ cell.y * 0x85ebca77u ^ uint(frame) * 0xc2b2ae3du;
    bits = (bits ^ bits >> 15) * 0x2c1b3c6du;
    bits = (bits ^ bits >> 13) * 0x297a2d39u;
    vec2 pair = unpackUnorm2x16(bits ^ bits >> 16);
    vec3 color = texelFetch(source, ivec2(gl_FragCoord.xy), 0).rgb;
    // As on film, it shows most in the mid-tones.
    float light = luminance(color);
    result = vec4(color + (pair.x - pair.y) * strength * sqrt(max(light * (1.0 - light), 0.0)), 1.0);
}
