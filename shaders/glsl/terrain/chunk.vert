#version 450
// A patch without tessellation: a grid as fine as its finest edge, whose other edges fold onto their own samples.
#include "terrain/place.glsl"

// As in `patch.vert`.
layout(location = 0) in uvec2 words;

void main() {
    ivec2 at = ivec2(gl_VertexIndex % (PATCH + 1), gl_VertexIndex / (PATCH + 1));
    ivec4 strides = PATCH / ivec4(uvec4(words.y, words.y >> 8, words.y >> 16, words.y >> 24) & 0xffu);
    ivec2 stride = ivec2(at.y == 0 ? strides.y : at.y == PATCH ? strides.w : 1, at.x == 0 ? strides.x : at.x == PATCH ? strides.z : 1);
    place_sample(ivec2(words.x & 0xffffu, words.x >> 16) + at / stride * stride);
}
