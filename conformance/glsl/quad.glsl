// All 128 bytes of the push constants.
layout(push_constant) uniform Quad {
    vec4 corners; // Left, top, right and bottom in clip space
    vec4 depth;   // At the left and at the right
    vec4 value;
    vec4 rest[5];
} quad;
