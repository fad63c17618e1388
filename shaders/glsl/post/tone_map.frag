#version 450
// Turns radiance into sRGB. The low two bits of VARIANT choose the curve.
#include "color.glsl"

layout(constant_id = 0) const uint VARIANT = 0;
const uint REINHARD = 0, AGX = 1, NEUTRAL = 2, ADAPTS = 4, BLOOMS = 8;

layout(push_constant) uniform Constants { float bloom_strength; };
layout(set = 1, binding = 0) uniform sampler2D radiance;
layout(set = 1, binding = 1) uniform sampler2D adaptation;
layout(set = 1, binding = 2) uniform sampler2D bloom;
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 result;

// Troy Sobotka's AgX: primaries drawn toward white, a logarithm over 16.5 stops, and his sigmoid.
vec3 agx(vec3 color) {
    const mat3 INSET = mat3(0.842479, 0.042328, 0.042376, 0.078434, 0.878469, 0.078434, 0.079224, 0.079166, 0.879143);
    const float PIVOT = 10.0 / 16.5, SLOPE = 2.0;
    vec3 x = SLOPE * (clamp((log2(max(INSET * color, 1e-10) / 0.18) + 10.0) / 16.5, 0.0, 1.0) - PIVOT);
    // The toe and the shoulder each have a power, and the scale that takes them to 0 and to 1.
    bvec3 shoulder = greaterThan(x, vec3(0.0));
    vec3 power = mix(vec3(3.0), vec3(3.25), shoulder), scale = mix(vec3(0.51224), vec3(0.54147), shoulder);
    vec3 curved = 0.5 + x / pow(1.0 + pow(abs(x) / scale + 1e-6, power), 1.0 / power);
    return pow(max(inverse(INSET) * curved, 1e-6), vec3(2.2));
}

// Khronos PBR Neutral: colours stay as they are up to a knee, then compress and fade to white.
vec3 neutral(vec3 color) {
    const float KNEE = 0.76, WHITENING = 0.15, ROOM = 1.0 - KNEE;
    float least = min(color.r, min(color.g, color.b));
    color -= least < 0.08 ? least - least * least / 0.16 : 0.04;
    float peak = max(color.r, max(color.g, color.b));
    if (peak <= KNEE) return color;
    float compressed = 1.0 - ROOM * ROOM / (peak + ROOM - KNEE);
    return mix(vec3(compressed), color * compressed / peak, 1.0 / (WHITENING * (peak - compressed) + 1.0));
}

void main() {
    vec3 color = finite(textureLod(radiance, uv, 0.0).rgb);
    if ((VARIANT & ADAPTS) != 0u) color *= exp2(texelFetch(adaptation, ivec2(0), 0).r);
    if ((VARIANT & BLOOMS) != 0u) color += bloom_strength * textureLod(bloom, uv, 0.0).rgb;
    uint curve = VARIANT & 3u;
    color = curve == REINHARD ? color / (1.0 + color) : curve == AGX ? agx(color) : neutral(color);
    result = vec4(to_srgb(clamp(color, 0.0, 1.0)), 1.0);
}
