#version 450
// The light that reaches every pixel: ambient, sky, probes and the first sun.
#include "color.glsl"
#include "view.glsl"

#define LIGHTING VARIANT
#include "lighting/environment.glsl"
#include "lighting/lights.glsl"
#define GBUFFER_BINDING 8
#include "lighting/gbuffer.glsl"

const uint OCCLUSION = 128;

layout(set = 1, binding = 12) uniform sampler2D screen_occlusion;
layout(location = 0) out vec4 result;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    Surface s;
    bool lit = read_gbuffer(pixel, s);
    vec3 position = gbuffer_position(pixel), eye = toward_eye(position);
    if (with(OCCLUSION)) s.occlusion *= textureLod(screen_occlusion, gl_FragCoord.xy * view.texel, 0.0).r;

    Lobes surface = lobes(s);
    vec3 color = (lighting.ambient * s.color + environment(surface, position, eye)) * s.occlusion;
    if (with(SUN)) {
        vec3 toward;
        vec3 arriving = illuminance(lighting.sun, position, s.normal, INVERSE_SQUARE, toward);
        color += brdf(surface, eye, toward) * arriving;
    }
    result = vec4(lit ? finite(color) : vec3(0.0), 0.0);
}
