#version 450
// Wraps a light in a shape that holds everything that it reaches: the screen, a sphere or a cone.
#include "lighting/inputs.glsl"

const uint CONE = 128;

layout(location = 0) in vec3 corner;
layout(location = 1) in mat4 in_light;
layout(location = 0) flat out mat4 light;

void main() {
    light = in_light;
    vec3 offset = (VARIANT & CONE) != 0u ? basis(in_light[2].xyz) * (corner * vec3(in_light[3].zz, 1.0)) : corner;
    vec3 position = in_light[0].xyz + offset * abs(in_light[0].w);
    gl_Position = (VARIANT & SUN) != 0u ? vec4(corner.xy, 0.0, 1.0) : view.to_clip * vec4(position, 1.0);
}
