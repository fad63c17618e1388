#version 450
#include "surface/mesh.glsl"

void main() {
    transform_vertex();
}
