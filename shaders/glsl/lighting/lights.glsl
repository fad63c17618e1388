// What a light gives to a point, as KHR_lights_punctual defines it.
#include "lighting/brdf.glsl"
#include "lighting/shadows.glsl"

// The constant, linear and quadratic terms of physical attenuation.
const vec3 INVERSE_SQUARE = vec3(0.0, 0.0, 1.0);

// The illuminance on a surface, with its shadow. `toward` is the way to the light.
vec3 illuminance(Light light, vec3 position, vec3 normal, vec3 attenuation, out vec3 toward) {
    toward = -light.direction;
    float strength = 1.0;
    if (with(POINT | SPOT) && (!with(SUN) || light.range != 0.0)) {
        vec3 offset = light.position - position;
        float squared = max(dot(offset, offset), 1e-8), inverse = inversesqrt(squared);
        toward = offset * inverse;
        float reach = squared / (light.range * light.range);
        float window = light.range > 0.0 ? max(1.0 - reach * reach, 0.0) : step(reach, 1.0);
        strength = window * window / max(dot(attenuation, vec3(1.0, squared * inverse, squared)), 1e-4);
        if (with(SPOT)) {
            float cone = clamp(dot(-toward, light.direction) * light.cone.x + light.cone.y, 0.0, 1.0);
            strength *= cone * cone;
        }
    }
    strength *= max(dot(normal, toward), 0.0);
    if (with(SHADOWS) && light.shadow >= 0.0 && strength > 0.0) strength *= shadow(light, position, normal, toward);
    return light.color * strength;
}
