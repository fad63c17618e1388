#version 450
#include "fragment.glsl"
#include "quad.glsl"

void main() {
    color = vec4(value.xy, VARIANT >> 24, quad.rest[4].w);
}
