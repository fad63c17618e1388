#version 450
// egui's colours and textures are premultiplied and in gamma space.
#include "color.glsl"

layout(constant_id = 0) const uint TARGET_IS_SRGB = 0;
layout(set = 2, binding = 0) uniform sampler2D image;

layout(location = 0) in vec2 uv;
layout(location = 1) in vec4 color;
layout(location = 0) out vec4 result;

void main() {
    result = color * textureLod(image, uv, 0.0);
    if (TARGET_IS_SRGB != 0) result.rgb = from_srgb(result.rgb);
}
