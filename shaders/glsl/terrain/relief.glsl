// What every stage of a terrain shares. `scene/terrains.rs` matches it.
#include "view.glsl"

// A patch is this many cells wide.
const int PATCH = 32;

struct Layer {
    vec3 color;
    float roughness;
    // The least and most slope, as shares of a right angle, then the least and most height.
    vec4 limits;
    float tiles_a_metre;
    float blend;
    float has_normals;
};

layout(set = 2, binding = 0) uniform Terrain {
    vec3 corner;
    float decal_layers;
    vec3 size;
    // Which channels of the splat map count.
    vec4 painted;
    Layer layers[4];
} terrain;
// The height in red and green, high byte first; x and z of the normal in blue and alpha.
layout(set = 2, binding = 1) uniform sampler2D relief;
