#version 450
// Blends in sRGB, as the programs do in which such art is made.
#include "color.glsl"
#include "flat/ink.glsl"

layout(location = 0) out vec4 result;

vec4 sprite(vec2 dx, vec2 dy) {
    vec2 size = vec2(textureSize(image, 0)), at = place.zw * size;
    if (ink.y != 0.0) {
        // Filters only the one pixel in which two texels meet.
        vec2 seam = floor(at + 0.5);
        at = seam + clamp((at - seam) / max(abs(dx * size) + abs(dy * size), 1e-6), -0.5, 0.5);
    }
    // Nothing bleeds in from outside its region or its slice.
    vec2 border = min(0.5 / size, 0.5 * (cell.zw - cell.xy));
    vec4 texel = color * textureGrad(image, min(max(at / size, cell.xy + border), cell.zw - border), dx, dy);
    return vec4(to_srgb(clamp(texel.rgb, 0.0, 1.0)), min(texel.a, 1.0));
}

void main() {
    vec4 dx = dFdx(place), dy = dFdy(place);
    result = ink.x == IMAGE ? sprite(dx.zw, dy.zw) : vec4(color.rgb, color.a * coverage(dx, dy));
    result.rgb *= result.a;
}
