#version 450
// Makes a texture like any other, whose alpha is not premultiplied, of what was drawn on a canvas.
#include "color.glsl"

layout(push_constant) uniform Constants { float levels; };
layout(set = 1, binding = 0) uniform sampler2D drawn;
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 result;

void main() {
    vec4 texel = texelFetch(drawn, ivec2(gl_FragCoord.xy), 0), near = texel;
    // A clear texel takes the colour of its surroundings, or filtering would give every edge a dark fringe.
    for (float level = 1.0; level < levels && near.a < 0.03; level++) near = textureLod(drawn, uv, level);
    result = vec4(from_srgb(min(near.rgb / max(near.a, 1e-4), 1.0)), texel.a);
}
