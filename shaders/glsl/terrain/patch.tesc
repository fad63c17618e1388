#version 450

layout(vertices = 1) out;
layout(location = 0) in uvec2 in_patch[];
layout(location = 0) out vec2 first_sample[];

void main() {
    uvec2 words = in_patch[0];
    first_sample[gl_InvocationID] = vec2(words.x & 0xffffu, words.x >> 16);
    vec4 edges = vec4(uvec4(words.y, words.y >> 8, words.y >> 16, words.y >> 24) & 0xffu);
    for (int edge = 0; edge < 4; edge++) gl_TessLevelOuter[edge] = edges[edge];
    gl_TessLevelInner[0] = gl_TessLevelInner[1] = max(max(edges.x, edges.y), max(edges.z, edges.w));
}
