#version 450
#include "fragment.glsl"

void main() {
    if (value.a < 0) discard;
    color = value;
}
