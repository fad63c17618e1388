// Light from the sky and from reflection probes.
#include "lighting/brdf.glsl"
#include "lighting/inputs.glsl"

// The mip of a specular cube that holds a roughness of 1.
const float ROUGHEST_MIP = 4.0;

vec3 cube_light(bool diffuse, vec3 direction, float cube, float roughness) {
    return diffuse ? textureLod(diffuse_cubes, vec4(direction, cube), 0.0).rgb
                   : textureLod(specular_cubes, vec4(direction, cube), roughness * ROUGHEST_MIP).rgb;
}

// Probes come smallest first, and each takes its share of what those before it left.
vec3 surroundings(bool diffuse, vec3 position, vec3 direction, float roughness) {
    vec3 light = vec3(0.0);
    float left = 1.0;
    for (int index = 0; with(PROBES) && index < lighting.probe_count && left > 0.0; index++) {
        Probe probe = lighting.probes[index];
        vec3 inside = vec4(position, 1.0) * probe.to_box;
        float share = left * clamp(1.0 - length(max(abs(inside) - probe.half_size, 0.0)) / probe.fade, 0.0, 1.0);
        if (share <= 0.0) continue;
        vec3 seen = direction;
        if (!diffuse && probe.projects > 0.0) {
            inside = clamp(inside, -probe.half_size, probe.half_size);
            vec3 ray = vec4(direction, 0.0) * probe.to_box;
            vec3 walls = (probe.half_size - inside * sign(ray)) / max(abs(ray), 1e-6);
            vec3 hit = mat3(probe.to_box) * (inside + ray * min(walls.x, min(walls.y, walls.z)));
            seen = mix(safe_normalize(hit), direction, roughness * roughness);
        }
        light += share * probe.strength * cube_light(diffuse, seen, probe.cube, roughness);
        left -= share;
    }
    // Without a sky its cubes are never drawn, and may hold anything.
    if (with(SKY) && lighting.sky_strength > 0.0) light += left * lighting.sky_strength * cube_light(diffuse, in_sky(direction), 0.0, roughness);
    return light;
}

// The radiance of a white, matte surface.
vec3 environment_diffuse(vec3 position, vec3 normal) {
    return surroundings(true, position, normal, 1.0);
}

vec3 environment_specular(vec3 position, vec3 direction, float roughness) {
    return surroundings(false, position, direction, roughness);
}

// The share of even light that the specular lobe reflects, with the energy of repeated bounces put back.
vec3 reflected_share(Lobes surface, vec3 eye) {
    vec2 table = textureLod(brdf_table, vec2(abs(dot(surface.normal, eye)), surface.roughness), 0.0).rg;
    return (surface.f0 * table.x + surface.f90 * table.y) * (1.0 + surface.f0 * (1.0 / (table.x + table.y) - 1.0));
}

// A rough lobe leans from the mirror direction toward the normal.
vec3 lobe_direction(Lobes surface, vec3 eye) {
    float a = surface.roughness * surface.roughness;
    return safe_normalize(mix(reflect(-eye, surface.normal), surface.normal, a * a));
}

vec3 environment(Lobes surface, vec3 position, vec3 eye) {
    if (!with(SKY | PROBES)) return vec3(0.0);
    vec3 specular = environment_specular(position, lobe_direction(surface, eye), surface.roughness);
    return mix(surface.diffuse * environment_diffuse(position, surface.normal), specular, reflected_share(surface, eye));
}
