#version 450
// Every level is a power of two, so vertices fall on samples, and on the same ones from both sides of an edge.
#include "terrain/place.glsl"

layout(quads, equal_spacing) in;
layout(location = 0) in vec2 first_sample[];

void main() {
    place_sample(ivec2(first_sample[0] + gl_TessCoord.xy * float(PATCH) + 0.5));
}
