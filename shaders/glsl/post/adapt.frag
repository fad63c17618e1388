#version 450
// Moves the exposure, in stops, toward the one that makes the picture mid-grey.

layout(push_constant) uniform Constants {
    float step_share;
    float bias;
    float range;
};
layout(set = 1, binding = 0) uniform sampler2D metered;
layout(set = 1, binding = 1) uniform sampler2D previous;
layout(location = 0) out float result;

void main() {
    vec2 sum = textureLod(metered, vec2(0.5), 16.0).xy;
    float wanted = sum.y > 0.0 ? clamp(log2(0.18) + bias - 2.0 * log2(max(sum.x / sum.y, 1e-6)), -range, range) : 0.0;
    result = step_share < 1.0 ? mix(texelFetch(previous, ivec2(0), 0).r, wanted, step_share) : wanted;
}
