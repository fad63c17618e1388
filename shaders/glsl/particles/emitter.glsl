// What every stage of a particle emitter shares. `scene/emitters.rs` matches it.
#include "view.glsl"

const uint SPHERE = 0, BOX = 1, DISC = 2, RING = 3;

layout(set = 2, binding = 0) uniform Emitter {
    // From the space that particles live in to the world.
    mat3x4 to_world;
    vec3 extent;
    uint shape;
    vec3 gravity;
    float drag;
    vec2 lifetime;
    vec2 speed;
    vec3 size;
    float size_variety;
    vec4 colors[3];
    float spread_cosine;
    float turbulence;
    float turbulence_rate;
    float spin;
    vec2 flipbook;
    float stretch;
    float softness;
    float age;
    uint pool;
    uint seed;
    uint birth_count;
} emitter;

// A particle in this frame.
struct Shown {
    vec3 position;
    // The share of its life that has passed; it is alive from 0 to 1.
    float life;
    // Its velocity, then its angle, as half floats.
    uvec2 motion;
    float size;
    float pad;
};
