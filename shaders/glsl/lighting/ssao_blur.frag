#version 450
// Averages one tile of the noise, leaving out pixels that lie on another surface.

layout(set = 1, binding = 0) uniform sampler2D noisy;
layout(location = 0) out float result;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy), last = textureSize(noisy, 0) - 1;
    float own = texelFetch(noisy, pixel, 0).y, sum = 0.0, total = 0.0;
    for (int index = 0; index < 16; index++) {
        vec2 other = texelFetch(noisy, clamp(pixel + ivec2(index & 3, index >> 2) - 1, ivec2(0), last), 0).xy;
        float weight = 1.0 - smoothstep(0.05, 0.15, abs(other.y - own));
        sum += weight * other.x;
        total += weight;
    }
    result = sum / total;
}
