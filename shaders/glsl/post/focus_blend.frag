#version 450
#include "post/focus.glsl"

layout(set = 1, binding = 0) uniform sampler2D blurred;
layout(set = 1, binding = 1) uniform sampler2D depths;
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 result;

void main() {
    vec4 soft = vec4(0.0);
    vec2 texel = 1.0 / vec2(textureSize(blurred, 0));
    for (int corner = 0; corner < 4; corner++) soft += 0.25 * textureLod(blurred, uv + (vec2(corner & 1, corner >> 1) - 0.5) * 0.6 * texel, 0.0);
    float pixels = abs(confusion(textureLod(depths, uv, 0.0).r)) * blur * view.size.y;
    result = vec4(soft.rgb, 1.0) * max(smoothstep(0.3, 2.0, pixels), soft.a);
}
