#version 450
// Blends this jittered frame into the ones before, found again through the camera's motion.
#include "color.glsl"

layout(push_constant) uniform Constants {
    mat4 to_previous;
    float share;
};
layout(set = 1, binding = 0) uniform sampler2D current;
layout(set = 1, binding = 1) uniform sampler2D history;
layout(set = 1, binding = 2) uniform sampler2D depths;
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 result;

// Averaging happens in a compressed range, or a bright pixel would outweigh its neighbours.
vec3 compress(vec3 color) {
    color = finite(color);
    return color / (1.0 + max(color.r, max(color.g, color.b)));
}

// A Catmull-Rom filter from five bilinear taps; a plain bilinear one would blur more with every frame.
vec3 sharp_history(vec2 at) {
    vec2 size = vec2(textureSize(history, 0)), centre = floor(at * size - 0.5) + 0.5, f = at * size - centre;
    vec2 w0 = f * (f * (1.0 - 0.5 * f) - 0.5), w3 = f * f * (0.5 * f - 0.5), w2 = f * (0.5 + f * (2.0 - 1.5 * f)), w12 = 1.0 - w0 - w3;
    vec2 low = (centre - 1.0) / size, middle = (centre + w2 / w12) / size, high = (centre + 2.0) / size;
    vec4 sum = vec4(textureLod(history, middle, 0.0).rgb, 1.0) * w12.x * w12.y;
    sum += vec4(textureLod(history, vec2(low.x, middle.y), 0.0).rgb, 1.0) * w0.x * w12.y;
    sum += vec4(textureLod(history, vec2(high.x, middle.y), 0.0).rgb, 1.0) * w3.x * w12.y;
    sum += vec4(textureLod(history, vec2(middle.x, low.y), 0.0).rgb, 1.0) * w12.x * w0.y;
    sum += vec4(textureLod(history, vec2(middle.x, high.y), 0.0).rgb, 1.0) * w12.x * w3.y;
    return sum.rgb / sum.a;
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy), last = textureSize(current, 0) - 1;
    vec3 least = vec3(1.0), most = vec3(0.0);
    float nearest = 0.0;
    for (int index = 0; index < 9; index++) {
        ivec2 other = clamp(pixel + ivec2(index % 3, index / 3) - 1, ivec2(0), last);
        vec3 color = compress(texelFetch(current, other, 0).rgb);
        least = min(least, color);
        most = max(most, color);
        nearest = max(nearest, texelFetch(depths, other, 0).r);
    }
    vec4 previous = to_previous * vec4(2.0 * uv - 1.0, nearest, 1.0);
    vec2 at = 0.5 * previous.xy / previous.w + 0.5;
    vec3 color = compress(texelFetch(current, pixel, 0).rgb);
    // History that no neighbour resembles belongs to something that has moved.
    if (share < 1.0 && previous.w > 0.0 && at == clamp(at, 0.0, 1.0)) color = mix(clamp(compress(sharp_history(at)), least, most), color, share);
    result = vec4(color / max(1.0 - max(color.r, max(color.g, color.b)), 1.0 / MAX_RADIANCE), 1.0);
}
