#version 450
// Enlarges the wider glow with a tent filter, and mixes it into the narrower one.

layout(push_constant) uniform Constants { float spread; };
layout(set = 1, binding = 0) uniform sampler2D wider;
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 result;

void main() {
    vec2 texel = 1.0 / vec2(textureSize(wider, 0));
    vec3 sum = vec3(0.0);
    for (int corner = 0; corner < 4; corner++) sum += textureLod(wider, uv + (1.2 * vec2(corner & 1, corner >> 1) - 0.6) * texel, 0.0).rgb;
    result = vec4(0.25 * sum, 1.0) * spread;
}
