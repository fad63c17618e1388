#version 450
#include "fragment.glsl"

void main() {
    color = vec4(gl_FragCoord.xy, dFdy(uv.y), gl_FrontFacing ? 1 : 0);
}
