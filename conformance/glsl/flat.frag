#version 450
#include "fragment.glsl"

layout(set = 1, binding = 0) uniform sampler2D image;

void main() {
    if (VARIANT == 0) color = textureLod(image, value.xy, value.z);
    else if (VARIANT == 1) color = texelFetch(image, ivec2(value.xy), int(value.z));
    else color = texture(image, uv);
}
