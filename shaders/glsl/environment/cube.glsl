// The direction of a texel in a face of a cube map. `lens::CUBE_FACES` lists the same axes.

vec3 cube_direction(uint face, vec2 uv) {
    vec2 p = 2.0 * uv - 1.0;
    float side = (face & 1u) == 0u ? 1.0 : -1.0;
    return normalize(face < 2u ? vec3(side, -p.y, -side * p.x) : face < 4u ? vec3(p.x, side, side * p.y) : vec3(side * p.x, -p.y, side));
}
