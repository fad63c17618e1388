// What the passes of depth of field share.
#include "view.glsl"

layout(push_constant) uniform Constants {
    float focus;
    float range;
    // The widest blur's radius, as a share of the picture's height.
    float blur;
};

// The radius of the circle of confusion, from -1 in front of the sharp range to 1 behind it.
float confusion(float depth) {
    float away = max(distance_at(depth), 1e-4);
    return clamp(1.0 - clamp(away, focus - 0.5 * range, focus + 0.5 * range) / away, -1.0, 1.0);
}
