#version 450

// The patch's first sample in two halves, then a byte each for the segments of its -X, -Z, +X and +Z edges.
layout(location = 0) in uvec2 in_patch;
layout(location = 0) out uvec2 out_patch;

void main() {
    out_patch = in_patch;
}
