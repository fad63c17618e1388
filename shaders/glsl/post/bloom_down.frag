#version 450
// Halves an image with a soft filter. The first step, variant 1, keeps only what is bright.
#include "color.glsl"

layout(constant_id = 0) const uint FIRST = 0;
layout(push_constant) uniform Constants {
    float threshold;
    float adapts;
};
layout(set = 1, binding = 0) uniform sampler2D source;
layout(set = 1, binding = 1) uniform sampler2D adaptation;
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 result;

vec4 tap(vec2 offset, float weight, float exposure) {
    vec3 color = textureLod(source, uv + offset / vec2(textureSize(source, 0)), 0.0).rgb;
    if (FIRST == 0u) return vec4(color, 1.0) * weight;
    color = finite(color * exposure);
    float peak = max(color.r, max(color.g, color.b));
    float knee = clamp(peak - 0.5 * threshold, 0.0, threshold);
    color *= max(peak - threshold, 0.5 * knee * knee / max(threshold, 1e-4)) / max(peak, 1e-4);
    // One very bright pixel would flicker as a large blob.
    return vec4(color, 1.0) * weight / (1.0 + 0.05 * peak);
}

void main() {
    float exposure = FIRST != 0u && adapts > 0.0 ? exp2(texelFetch(adaptation, ivec2(0), 0).r) : 1.0;
    vec4 sum = tap(vec2(0.0), 2.0, exposure);
    for (int corner = 0; corner < 4; corner++) sum += tap(2.4 * vec2(corner & 1, corner >> 1) - 1.2, 1.0, exposure);
    result = sum / sum.a;
}
