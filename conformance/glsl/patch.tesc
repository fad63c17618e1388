#version 450
layout(vertices = 1) out;
layout(location = 0) in vec2 corner[];
layout(location = 0) out vec2 origin[];

void main() {
    origin[gl_InvocationID] = corner[0];
    for (int edge = 0; edge < 4; edge++) gl_TessLevelOuter[edge] = 2;
    gl_TessLevelInner[0] = gl_TessLevelInner[1] = 2;
}
