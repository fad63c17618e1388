#version 450
#include "particles/emitter.glsl"
#include "particles/variant.glsl"

layout(set = 1, binding = 8) uniform sampler2D depths;
layout(set = 2, binding = 3) uniform sampler2D picture;

layout(location = 0) in vec4 uv;
layout(location = 1) flat in vec4 color;
layout(location = 2) flat in vec4 haze;
layout(location = 0) out vec4 result;

void main() {
    vec4 texel = is(TEXTURED) ? texture(picture, uv.xy) : vec4(1.0, 1.0, 1.0, smoothstep(0.0, 1.0, 1.0 - dot(uv.zw, uv.zw)));
    float alpha = color.a * texel.a;
    if (is(CLIPPED)) alpha = step(0.5, alpha);
    float gap = distance_at(texelFetch(depths, ivec2(gl_FragCoord.xy), 0).r) - haze.w;
    alpha *= clamp(gap / max(emitter.softness, 1e-6), 0.0, 1.0);
    result = vec4((color.rgb * texel.rgb + haze.rgb) * alpha, is(ADDITIVE) ? 0.0 : alpha);
}
