#version 450
// Lights what the G-buffer cannot describe: transparent surfaces, glass, clear coats and the classic model.
#include "color.glsl"
#include "surface/evaluate.glsl"

#define LIGHTING ~0u
#include "lighting/environment.glsl"
#include "lighting/fog.glsl"
#include "lighting/lights.glsl"
#define GBUFFER_BINDING 8
#include "lighting/gbuffer.glsl"

layout(set = 1, binding = 12) uniform sampler2D screen_occlusion;
layout(set = 1, binding = 13) uniform sampler2D scene_behind;
// For each object: a count, then that many indices of lights.
layout(set = 1, binding = 14, std430) readonly buffer LightLists { uint light_lists[]; };

layout(set = 2, binding = SPECULAR_MAP) uniform sampler2D specular_map;
layout(set = 2, binding = SPECULAR_COLOR_MAP) uniform sampler2D specular_color_map;
layout(set = 2, binding = THICKNESS_MAP) uniform sampler2D thickness_map;
layout(set = 2, binding = COAT_MAP) uniform sampler2D coat_map;
layout(set = 2, binding = COAT_ROUGHNESS_MAP) uniform sampler2D coat_roughness_map;
layout(set = 2, binding = COAT_NORMAL_MAP) uniform sampler2D coat_normal_map;

layout(location = 7) flat in uint light_list;
layout(location = 8) flat in float model_scale;
layout(location = 0) out vec4 result;

#define FOR_EACH_LIGHT(light) \
    for (uint at = light_list + 1u, end = at + light_lists[light_list]; at < end; at++) { Light light = lights[light_lists[at]];

vec3 classic(Surface s, vec3 eye) {
    vec3 highlight = MATERIAL.specular_color * SAMPLE(specular_color_map, SPECULAR_COLOR_MAP).rgb;
    float gloss = max(MATERIAL.specular * SAMPLE(specular_map, GLOSS_MAP).r, 1.0);
    vec3 ambient = MATERIAL.ambient * SAMPLE(thickness_map, AMBIENT_MAP).rgb;
    vec3 color = (lighting.ambient + environment_diffuse(s.position, s.normal)) * s.color * ambient * s.occlusion;
    FOR_EACH_LIGHT(light)
        vec3 toward;
        vec3 arriving = illuminance(light, s.position, s.normal, MATERIAL.attenuation.xyz, toward);
        // Both lobes are normalised, so that a sharper highlight is brighter and not only smaller.
        float lobe = has(PHONG) ? (gloss + 2.0) / (2.0 * PI) * pow(max(dot(reflect(-toward, s.normal), eye), 1e-6), gloss)
                                : (gloss + 8.0) / (8.0 * PI) * pow(max(dot(safe_normalize(toward + eye), s.normal), 1e-6), gloss);
        color += (s.color / PI + highlight * lobe) * arriving;
    }
    float grazing = pow(clamp(1.0 - dot(s.normal, eye), 1e-6, 1.0), MATERIAL.fresnel_power);
    vec3 bent = refract(-eye, s.normal, 1.0 / MATERIAL.ior);
    color = mix(color, environment_specular(s.position, bent, 0.0), MATERIAL.refraction);
    return mix(color, environment_specular(s.position, reflect(-eye, s.normal), 0.0), MATERIAL.reflection * grazing);
}

// What comes through the surface from the scene behind it.
vec3 transmitted(Surface s, vec3 eye) {
    float thickness = MATERIAL.thickness * SAMPLE(thickness_map, THICKNESS_MAP).g * model_scale;
    vec3 exit = s.position + refract(-eye, s.normal, 1.0 / MATERIAL.ior) * thickness;
    float blur = log2(view.size.y) * s.roughness * clamp(2.0 * MATERIAL.ior - 2.0, 0.0, 1.0);
    // That picture already holds the fog between here and the eye, which this whole surface is yet to get.
    vec4 haze = fog(s.position);
    vec3 behind = max(textureLod(scene_behind, project(exit).xy, blur).rgb - haze.rgb, 0.0) / max(1.0 - haze.a, 1e-3);
    return behind * s.color * exp(-MATERIAL.absorption * thickness);
}

vec3 physical(Surface s, vec3 eye) {
    float strength = MATERIAL.specular * SAMPLE(specular_map, SPECULAR_MAP).a;
    vec3 tint = MATERIAL.specular_color * SAMPLE(specular_color_map, SPECULAR_COLOR_MAP).rgb;
    Lobes base = lobes(s, min(s.reflectance * tint, 1.0) * strength, strength);
    float clear = has(TRANSMITS) ? MATERIAL.transmission * SAMPLE(transmission_map, TRANSMISSION_MAP).r : 0.0;
    base.diffuse *= 1.0 - clear;

    Lobes coat = Lobes(smooth_normal(), vec3(0.0), vec3(0.04), 1.0, 0.0);
    float coating = 0.0;
    if (has(COATED)) {
        coating = MATERIAL.coat * SAMPLE(coat_map, COAT_MAP).r;
        coat.roughness = MATERIAL.coat_roughness * SAMPLE(coat_roughness_map, COAT_ROUGHNESS_MAP).g;
        if (has(COAT_NORMAL_MAP)) coat.normal = mapped_normal(SAMPLE(coat_normal_map, COAT_NORMAL_MAP).xyz, MATERIAL.coat_normal_scale);
    }

    vec3 color = (lighting.ambient * s.color * (1.0 - clear) + environment(base, s.position, eye)) * s.occlusion;
    vec3 on_coat = has(COATED) ? environment(coat, s.position, eye) * s.occlusion : vec3(0.0);
    FOR_EACH_LIGHT(light)
        vec3 toward;
        vec3 arriving = illuminance(light, s.position, s.normal, INVERSE_SQUARE, toward);
        color += brdf(base, eye, toward) * arriving;
        if (has(COATED)) on_coat += brdf(coat, eye, toward) * arriving;
    }
    if (has(TRANSMITS)) color += clear * (1.0 - s.metallic) * (1.0 - reflected_share(base, eye)) * transmitted(s, eye);
    float under_coat = 1.0 - coating * fresnel(coat, dot(coat.normal, eye)).x;
    return (color + s.emissive * view.exposure) * under_coat + coating * on_coat;
}

void main() {
    Surface s = evaluate();
    if (has(FORWARD_LIT)) {
        // The G-buffer holds this same surface with its decals.
        ivec2 pixel = ivec2(gl_FragCoord.xy);
        read_gbuffer(pixel, s);
        s.occlusion *= textureLod(screen_occlusion, gl_FragCoord.xy * view.texel, 0.0).r;
    }
    vec3 eye = toward_eye(s.position);
    vec3 color = has(UNLIT) ? s.color * view.exposure : has(CLASSIC) ? classic(s, eye) + s.emissive * view.exposure : physical(s, eye);
    if (!has(FORWARD_LIT)) {
        vec4 haze = fog(s.position);
        color = color * (1.0 - haze.a) + haze.rgb;
    }
    // Not sooner, or the maps read above would lack their neighbours along a cut edge.
    if (has(MASKED) && s.alpha < MATERIAL.cutoff) discard;
    float alpha = has(BLENDED) ? clamp(s.alpha, 0.0, 1.0) : 1.0;
    result = vec4(finite(color) * alpha, alpha);
}
