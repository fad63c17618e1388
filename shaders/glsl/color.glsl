// Colour conversions.
#ifndef COLOR_GLSL
#define COLOR_GLSL

// The largest value that a half-float target holds, with room for adding a few of them.
const float MAX_RADIANCE = 16000.0;

float luminance(vec3 color) {
    return dot(color, vec3(0.2126, 0.7152, 0.0722));
}

vec3 to_srgb(vec3 color) {
    return mix(12.92 * color, 1.055 * pow(color, vec3(1.0 / 2.4)) - 0.055, greaterThan(color, vec3(0.0031308)));
}

vec3 from_srgb(vec3 color) {
    return mix(color / 12.92, pow((color + 0.055) / 1.055, vec3(2.4)), greaterThan(color, vec3(0.04045)));
}

// Makes a radiance safe to store and to filter: no NaN, no infinity, nothing negative.
vec3 finite(vec3 color) {
    return mix(vec3(0.0), min(color, MAX_RADIANCE), greaterThan(color, vec3(0.0)));
}

#endif
