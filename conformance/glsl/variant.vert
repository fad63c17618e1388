#version 450
#include "quad.glsl"
#include "vertex.glsl"

void main() {
    place_corner(quad.corners, quad.depth.xy);
    value = vec4(VARIANT & 0xffu, quad.rest[0].x, 0, 0);
}
