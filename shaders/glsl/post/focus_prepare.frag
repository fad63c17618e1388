#version 450
#include "color.glsl"
#include "post/focus.glsl"

layout(set = 1, binding = 0) uniform sampler2D radiance;
layout(set = 1, binding = 1) uniform sampler2D depths;
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 result;

void main() {
    vec4 four = textureGather(depths, uv);
    result = vec4(finite(textureLod(radiance, uv, 0.0).rgb), confusion(max(max(four.x, four.y), max(four.z, four.w))));
}
