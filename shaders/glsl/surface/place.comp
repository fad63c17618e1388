#version 450
// Puts the matrices that changed in their places, so that a frame uploads nothing else.

layout(local_size_x = 64) in;

struct Move {
    float rows[12];
    uint entity;
};

layout(push_constant) uniform Constants { uint count; };
layout(set = 1, binding = 0, std430) writeonly buffer Transforms { vec4 transforms[]; };
layout(set = 1, binding = 1, std430) readonly buffer Moves { Move moves[]; };

void main() {
    uint at = gl_GlobalInvocationID.x;
    if (at >= count) return;
    uint target = 3 * moves[at].entity;
    if (target >= transforms.length()) return;
    for (uint row = 0; row < 3; row++) {
        transforms[target + row] = vec4(
            moves[at].rows[4 * row], moves[at].rows[4 * row + 1], moves[at].rows[4 * row + 2], moves[at].rows[4 * row + 3]);
    }
}
