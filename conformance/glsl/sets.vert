#version 450
#include "quad.glsl"
#include "vertex.glsl"

layout(set = 0, binding = 0) uniform First { vec4 first; };
layout(set = 2, binding = 0, std430) readonly buffer Second { vec4 second[]; };
layout(set = 1, binding = 0) uniform sampler2D image;

void main() {
    place_corner(quad.corners, quad.depth.xy);
    value = vec4(first.x, second[1].x, textureLod(image, vec2(0.5), 0).x, 0);
}
