#include "terrain/relief.glsl"

// How far across and up the terrain a vertex lies, each from 0 to 1.
layout(location = 0) out vec3 share;

// Puts a vertex on a sample of the heightmap.
void place_sample(ivec2 at) {
    ivec2 last = textureSize(relief, 0) - 1;
    at = min(at, last);
    vec2 bytes = texelFetch(relief, at, 0).rg;
    share = vec3(vec2(at) / vec2(last), (256.0 * bytes.r + bytes.g) / 257.0).xzy;
    gl_Position = view.to_clip * vec4(terrain.corner - view.eye + share * terrain.size, 1.0);
}
