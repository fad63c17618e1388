#version 450
#include "color.glsl"
#include "flat/quad.glsl"

layout(push_constant) uniform Constants { vec2 pixels; };

void main() {
    gl_Position = vec4(2.0 * corner(1.0) / pixels - 1.0, 0.0, 1.0);
    if (in_ink.x != 2.0) color.rgb = to_srgb(clamp(in_color.rgb, 0.0, 1.0));
}
