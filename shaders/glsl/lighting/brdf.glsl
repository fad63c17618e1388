// glTF's metal-roughness model: Burley's diffuse lobe under a GGX one.
#ifndef BRDF_GLSL
#define BRDF_GLSL
#include "surface/surface.glsl"
#include "view.glsl"

// Smoother than this, the highlight of a point light is thinner than a float can tell.
const float MIN_ROUGHNESS = 0.045;

struct Lobes {
    vec3 normal;
    vec3 diffuse;
    // What is reflected head-on, and at a grazing angle.
    vec3 f0;
    float f90;
    float roughness;
};

Lobes lobes(Surface s, vec3 dielectric_f0, float dielectric_f90) {
    return Lobes(s.normal, s.color * (1.0 - s.metallic), mix(dielectric_f0, s.color, s.metallic), mix(dielectric_f90, 1.0, s.metallic), s.roughness);
}

Lobes lobes(Surface s) {
    return lobes(s, vec3(s.reflectance), 1.0);
}

float schlick(float cosine) {
    float x = clamp(1.0 - cosine, 0.0, 1.0), x2 = x * x;
    return x2 * x2 * x;
}

vec3 fresnel(Lobes surface, float cosine) {
    return mix(surface.f0, vec3(surface.f90), schlick(cosine));
}

// The share of microfacets that face `nh`; `a2` is roughness to the fourth power.
float ggx(float nh, float a2) {
    float d = nh * nh * (a2 - 1.0) + 1.0;
    return a2 / (PI * max(d * d, 1e-12));
}

// Height-correlated Smith masking, with the BRDF's denominator.
float visibility(float nl, float nv, float a2) {
    return 0.5 / max(nl * sqrt(nv * nv * (1.0 - a2) + a2) + nv * sqrt(nl * nl * (1.0 - a2) + a2), 1e-5);
}

vec3 brdf(Lobes surface, vec3 eye, vec3 toward_light) {
    vec3 halfway = safe_normalize(eye + toward_light);
    float a = max(surface.roughness, MIN_ROUGHNESS);
    a *= a;
    float nl = clamp(dot(surface.normal, toward_light), 0.0, 1.0), nv = min(abs(dot(surface.normal, eye)), 1.0);
    float specular = ggx(clamp(dot(surface.normal, halfway), 0.0, 1.0), a * a) * visibility(nl, nv, a * a);
    // At grazing angles, a rough surface throws light back toward its source, and a smooth one darkens.
    float vh = dot(eye, halfway), grazing = 2.0 * surface.roughness * vh * vh - 0.5;
    float diffuse = (1.0 + grazing * schlick(nl)) * (1.0 + grazing * schlick(nv)) / PI;
    return mix(surface.diffuse * diffuse, vec3(specular), fresnel(surface, vh));
}

// A microfacet normal about +Z: number `index` of `count` that are spread as GGX spreads them.
vec3 ggx_sample(int index, int count, float a2) {
    float u = (float(index) + 0.5) / float(count), angle = 2.39996323 * float(index);
    float cosine2 = min((1.0 - u) / (1.0 + (a2 - 1.0) * u), 1.0);
    return vec3(sqrt(1.0 - cosine2) * vec2(cos(angle), sin(angle)), sqrt(cosine2));
}

#endif
