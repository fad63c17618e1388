#version 450
#include "post/focus.glsl"

layout(set = 1, binding = 0) uniform sampler2D blurred;
layout(set = 1, binding = 1) uniform sampler2D prepared;
layout(set = 1, binding = 2) uniform sampler2D depths;
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 result;

float blurriness(float circle) {
    return smoothstep(0.3, 2.0, abs(circle) * blur * view.size.y);
}

void main() {
    ivec2 size = textureSize(blurred, 0);
    vec2 centre = uv * vec2(size);
    vec4 sum = vec4(0.0);
    float foreground = 0.0;
    for (int index = 0; index < 9; index++) {
        ivec2 texel = ivec2(centre) + ivec2(index % 3, index / 3) - 1;
        vec2 tent = max(1.5 - abs(vec2(texel) + 0.5 - centre), 0.0) / 2.25;
        texel = clamp(texel, ivec2(0), size - 1);
        vec4 soft = texelFetch(blurred, texel, 0);
        // A sharp thing must not bleed into the blur beside it.
        sum += vec4(soft.rgb, 1.0) * tent.x * tent.y * max(max(blurriness(texelFetch(prepared, texel, 0).a), soft.a), 1e-4);
        foreground += soft.a * tent.x * tent.y;
    }
    result = sum / sum.a * max(blurriness(confusion(textureLod(depths, uv, 0.0).r)), min(foreground, 1.0));
}
