// Filtered shadows. Every tap lies on the receiver's own plane, so a wide filter needs no more bias than a narrow one.
#include "lighting/inputs.glsl"

// Matches `shadows::NEAR`.
const float SHADOW_NEAR = 0.05;
// The outer part of a cascade is left for the filter.
const float CASCADE_EDGE = 0.96, CASCADE_BLEND = 0.1;

// `offset` is from the light, or from the centre of a cascade in units of its diameter.
float shadow_tap(uint kind, Light light, mat3 axes, vec3 offset, float layer) {
    if (kind == POINT) {
        vec3 size = abs(offset);
        return texture(point_shadows, vec4(offset, layer), SHADOW_NEAR / max(size.x, max(size.y, size.z)));
    }
    vec3 local = offset * axes;
    if (kind == SUN) return texture(sun_shadows, vec4(local.xy + 0.5, layer, 0.5 - local.z));
    return texture(spot_shadows, vec4(0.5 * local.xy / (local.z * light.cone.z) + 0.5, layer, SHADOW_NEAR / local.z));
}

// `texel` is the width of one at the receiver, in the units of `offset`.
float filtered(uint kind, Light light, vec3 offset, vec3 normal, vec3 toward, float texel, float layer) {
    mat3 axes = basis(light.direction), across = kind == SUN ? axes : basis(-toward);
    float facing = clamp(dot(normal, toward), 0.15, 1.0);
    offset += normal * texel * (1.3 - 0.6 * facing);
    vec3 u = (across[0] - toward * dot(across[0], normal) / facing) * texel;
    vec3 v = (across[1] - toward * dot(across[1], normal) / facing) * texel;

    float lit = 0.0;
    if (with(SOFT_SHADOWS) && light.softness > 1.0) {
        int taps = lighting.shadow_texel.w > 0.0 ? 24 : 10;
        for (int tap = 0; tap < taps; tap++) {
            vec2 at = spiral(tap, taps) * light.softness;
            lit += shadow_tap(kind, light, axes, offset + at.x * u + at.y * v, layer);
        }
        return lit / float(taps);
    }
    u *= 0.5 * light.softness;
    v *= 0.5 * light.softness;
    lit += shadow_tap(kind, light, axes, offset + u + v, layer) + shadow_tap(kind, light, axes, offset + u - v, layer);
    lit += shadow_tap(kind, light, axes, offset - u + v, layer) + shadow_tap(kind, light, axes, offset - u - v, layer);
    return 0.25 * lit;
}

// The first cascade that holds a position, or the number of cascades. `edge` rises to 1 at its rim.
int cascade_at(vec3 position, out float edge) {
    int found = lighting.cascade_count;
    edge = 0.0;
    for (int index = 3; index >= 0; index--) {
        float reach = distance(position, lighting.cascades[index].xyz) / lighting.cascades[index].w;
        if (index < lighting.cascade_count && reach < CASCADE_EDGE) {
            found = index;
            edge = max(1.0 - (CASCADE_EDGE - reach) / CASCADE_BLEND, 0.0);
        }
    }
    return found;
}

float sun_shadow(Light light, vec3 position, vec3 normal) {
    float edge;
    int first = cascade_at(position, edge);
    float lit = 1.0, share = 1.0 - edge;
    for (int index = first; index < lighting.cascade_count && share > 0.0; index++) {
        vec4 sphere = lighting.cascades[index];
        vec3 offset = (position - sphere.xyz) / (2.0 * sphere.w);
        lit -= share * (1.0 - filtered(SUN, light, offset, normal, -light.direction, lighting.shadow_texel.x, light.shadow + float(index)));
        share = index == first ? edge : 0.0;
    }
    return lit;
}

float shadow(Light light, vec3 position, vec3 normal, vec3 toward) {
    vec3 offset = position - light.position;
    if (with(SUN) && light.range == 0.0) return sun_shadow(light, position, normal);
    if (with(SPOT) && light.cone.z > 0.0) {
        float texel = 2.0 * light.cone.z * dot(offset, light.direction) * lighting.shadow_texel.y;
        return filtered(SPOT, light, offset, normal, toward, texel, light.shadow);
    }
    if (with(POINT)) return filtered(POINT, light, offset, normal, toward, 2.0 * length(offset) * lighting.shadow_texel.z, light.shadow);
    return 1.0;
}
