#version 450
// A rectangle for each instance, one to the right of the other.
#include "quad.glsl"
#include "vertex.glsl"

void main() {
    float shift = (quad.corners.z - quad.corners.x) * gl_InstanceIndex;
    place_corner(quad.corners + vec4(shift, 0, shift, 0), quad.depth.xy);
    value = quad.value + vec4(gl_InstanceIndex, 0, 0, 0);
}
