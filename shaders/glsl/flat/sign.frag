#version 450
// Unlit text in the world. With a VARIANT of 1 it adds no colour, and keeps only the pixels that get its depth.
#include "color.glsl"
#include "lighting/fog.glsl"
#include "flat/ink.glsl"

layout(location = 5) in vec3 position;
layout(location = 0) out vec4 result;

void main() {
    float alpha = color.a * coverage(dFdx(place), dFdy(place));
    if (VARIANT == 1u) {
        if (alpha < 0.5) discard;
        result = vec4(0.0);
        return;
    }
    vec4 haze = fog(position);
    result = vec4(finite(color.rgb * view.exposure * (1.0 - haze.a) + haze.rgb), 1.0) * alpha;
}
