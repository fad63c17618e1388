#version 450
#include "color.glsl"
#include "view.glsl"

#define LIGHTING VARIANT
#include "lighting/lights.glsl"
#define GBUFFER_BINDING 8
#include "lighting/gbuffer.glsl"

// Counts the light, for the overlap view.
const uint COUNT = 256;
// Blending cannot clamp, so each light adds little enough for dozens to fit in a half float.
const float MAX_ADDED = 1000.0;

layout(location = 0) flat in mat4 rows;
layout(location = 0) out vec4 result;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    Light light = Light(rows[0].xyz, rows[0].w, rows[1].xyz, rows[1].w, rows[2].xyz, rows[2].w, rows[3]);
    Surface s;
    bool lit = read_gbuffer(pixel, s);
    vec3 position = gbuffer_position(pixel), toward;
    vec3 arriving = illuminance(light, position, s.normal, INVERSE_SQUARE, toward);
    vec3 color = min(finite(brdf(lobes(s), toward_eye(position), toward) * arriving), MAX_ADDED);
    result = with(COUNT) ? vec4(1.0) : vec4(lit ? color : vec3(0.0), 0.0);
}
