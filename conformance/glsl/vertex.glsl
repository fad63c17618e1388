layout(constant_id = 0) const uint VARIANT = 0;
layout(location = 0) flat out vec4 value;
layout(location = 1) out vec2 uv;

// Two triangles that wind clockwise on the target.
void place_corner(vec4 corners, vec2 depth) {
    uv = vec2((0x32 >> gl_VertexIndex) & 1, (0x2c >> gl_VertexIndex) & 1);
    gl_Position = vec4(mix(corners.xy, corners.zw, uv), mix(depth.x, depth.y, uv.x), 1);
}
