#version 450
// Gathers VARIANT neighbours, each where its own circle of confusion covers this pixel.
#include "post/focus.glsl"

layout(set = 1, binding = 0) uniform sampler2D prepared;
layout(location = 0) in vec2 uv;
// The blurred colour, and how much blurred foreground lies over the pixel.
layout(location = 0) out vec4 result;

void main() {
    vec4 own = textureLod(prepared, uv, 0.0);
    vec4 sum = vec4(own.rgb, 1.0);
    float foreground = 0.0;
    for (int index = 0; index < int(VARIANT); index++) {
        vec2 offset = spiral(index, int(VARIANT));
        // Samples crowd toward the middle, so that small circles get some too.
        offset *= length(offset);
        vec4 other = textureLod(prepared, uv + offset * blur * vec2(view.size.y * view.texel.x, 1.0), 0.0);
        // What lies behind never spreads over something sharper.
        float reach = other.a > own.a ? min(abs(other.a), abs(own.a)) : abs(other.a);
        float covers = clamp((reach - length(offset)) * 8.0 + 0.5, 0.0, 1.0) * min(reach * 16.0, 1.0);
        sum += vec4(other.rgb, 1.0) * covers;
        foreground += other.a < min(own.a, 0.0) - 0.1 ? covers : 0.0;
    }
    result = vec4(sum.rgb / sum.a, min(4.0 * foreground / float(VARIANT), 1.0));
}
