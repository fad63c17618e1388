#version 450
#include "color.glsl"
#include "lighting/inputs.glsl"

layout(push_constant) uniform Constants { float sun_disc; };
layout(set = 1, binding = 8) uniform samplerCube sky;
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 result;

// In radians: about three times the real sun, which reads better on a screen.
const float SUN_RADIUS = 0.014;

void main() {
    vec3 direction = -toward_eye(position_at(uv, 1.0));
    vec3 color = textureLod(sky, in_sky(direction), 0.0).rgb * lighting.sky_strength;
    float disc = 1.0 - smoothstep(0.7 * SUN_RADIUS, SUN_RADIUS, distance(direction, -lighting.sun.direction));
    result = vec4(finite(color + lighting.sun.color * sun_disc * disc * smoothstep(-0.005, 0.005, direction.y)), 1.0);
}
