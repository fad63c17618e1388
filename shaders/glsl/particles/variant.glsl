// The bits of VARIANT in the shaders that draw particles. `passes/particles.rs` matches them.

const uint ADDITIVE = 1, SORTED = 2, CLIPPED = 4, LIT = 8, TEXTURED = 16;

bool is(uint bit) {
    return (VARIANT & bit) != 0u;
}
