// Fog whose density falls exponentially with height.
#include "lighting/inputs.glsl"

// The fog between the eye and a position, as a premultiplied colour.
vec4 fog(vec3 position) {
    float whole = max(length(position), 1e-4), start = min(lighting.fog_shape.z, whole);
    float falloff = lighting.fog_shape.y;
    // The density's exponent at both ends of the ray; their mean density has a closed form.
    vec2 ends = clamp(-falloff * (lighting.fog_shape.x + position.y * vec2(start / whole, 1.0)), -1e4, 30.0);
    float mean = abs(ends.y - ends.x) > 0.01 ? (exp(ends.y) - exp(ends.x)) / (ends.y - ends.x) : exp(ends.x);
    return vec4(lighting.fog_color, 1.0) * (1.0 - exp(-lighting.fog_density * mean * (whole - start)));
}
