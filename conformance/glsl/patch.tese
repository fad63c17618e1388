#version 450
// A square of a quarter of the target.
layout(quads, equal_spacing) in;
layout(location = 0) in vec2 origin[];
layout(location = 0) flat out vec4 value;
layout(location = 1) out vec2 uv;

void main() {
    value = vec4(1);
    uv = gl_TessCoord.xy;
    gl_Position = vec4(origin[0] + uv, 0.5, 1);
}
