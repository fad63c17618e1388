#version 450
// Cuts a shadow caster where its alpha is low.
#include "surface/evaluate.glsl"

void main() {
    if (evaluate().alpha < MATERIAL.cutoff) discard;
}
