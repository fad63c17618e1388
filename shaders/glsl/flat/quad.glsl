// The vertex side of a quad of text or of the HUD. `text/sketch.rs` matches it.

layout(location = 0) in vec4 area;
layout(location = 1) in vec4 in_uv;
layout(location = 2) in vec4 in_color;
layout(location = 3) in vec4 in_ink;

// From the quad's centre; then in its texture.
layout(location = 0) out vec4 place;
layout(location = 1) flat out vec2 half_size;
layout(location = 2) flat out vec4 cell;
layout(location = 3) flat out vec4 color;
layout(location = 4) flat out vec4 ink;

// This vertex's corner. Shapes get `border` more on each side, for their soft edges.
vec2 corner(float border) {
    vec2 share = vec2(0x32 >> gl_VertexIndex & 1, 0x2c >> gl_VertexIndex & 1);
    half_size = 0.5 * (area.zw - area.xy);
    place.xy = (2.0 * share - 1.0) * (half_size + (in_ink.x < 1.5 ? border : 0.0));
    place.zw = mix(in_uv.xy, in_uv.zw, share);
    cell = vec4(min(in_uv.xy, in_uv.zw), max(in_uv.xy, in_uv.zw));
    color = in_color;
    ink = in_ink;
    return area.xy + half_size + place.xy;
}
