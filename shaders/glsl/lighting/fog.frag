#version 450
#include "lighting/fog.glsl"

layout(set = 1, binding = 8) uniform sampler2D depths;
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 result;

// How far away the sky counts as being.
const float SKY_DISTANCE = 5000.0;

void main() {
    float depth = texelFetch(depths, ivec2(gl_FragCoord.xy), 0).r;
    bool sky = depth == 0.0;
    vec3 position = sky ? -toward_eye(position_at(uv, 1.0)) * SKY_DISTANCE : position_at(uv, depth);
    result = fog(position) * (sky ? lighting.fog_shape.w : 1.0);
}
