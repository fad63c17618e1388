#version 450
// Fills one face of the sky's cube from an image: a rectangle of it, or, in variant 1, a panorama.
#include "color.glsl"
#include "environment/cube.glsl"
#include "view.glsl"

layout(push_constant) uniform Constants {
    vec4 rectangle;
    vec3 tint;
    uint face;
    float mip;
};
layout(set = 1, binding = 0) uniform sampler2D image;
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 result;

void main() {
    vec3 direction = cube_direction(face, uv);
    // The middle of a panorama lies along -Z, where a camera looks.
    vec2 panorama = vec2(0.5 + atan(direction.x, -direction.z) / (2.0 * PI), acos(clamp(direction.y, -1.0, 1.0)) / PI);
    vec2 at = VARIANT == 1u ? panorama : rectangle.xy + uv * rectangle.zw;
    result = vec4(finite(tint * textureLod(image, at, mip).rgb), 1.0);
}
