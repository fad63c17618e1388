#version 450
#include "surface/instance.glsl"

void main() {
    place(transforms[instance.x]);
}
