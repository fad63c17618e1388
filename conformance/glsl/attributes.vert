#version 450
#include "quad.glsl"
#include "vertex.glsl"

layout(location = 0) in vec2 float2;
layout(location = 1) in vec3 float3;
layout(location = 2) in vec4 float4;
layout(location = 3) in uint uint1;
layout(location = 4) in uvec2 uint2;
layout(location = 5) in vec4 unorm8;
layout(location = 6) in vec4 unorm16;
layout(location = 7) in vec4 snorm16;

void main() {
    place_corner(quad.corners, quad.depth.xy);
    vec4 all[8] = vec4[](
        vec4(float2, 0, 0), vec4(float3, 0), float4, vec4(uint1 & 0xffu, uint1 >> 24, 0, 0),
        vec4(uint2 & 0xffu, uint2 >> 24), unorm8, unorm16, snorm16);
    value = all[int(quad.value.x)];
}
