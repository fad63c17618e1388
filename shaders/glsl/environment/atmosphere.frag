#version 450
// One face of a sky lit by a sun of one lux: Rayleigh and Mie scattering, marched along the view ray.
#include "environment/cube.glsl"
#include "view.glsl"

layout(push_constant) uniform Constants {
    vec3 to_sun;
    uint face;
    vec3 ground;
    float haze;
    vec3 tint;
};
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 result;

// Lengths are in kilometres, and the coefficients are Earth's at sea level.
const float PLANET = 6360.0, AIR = 6420.0, MIE = 0.004, FORWARD = 0.76;
const vec2 SCALE_HEIGHTS = vec2(8.0, 1.2);
const vec3 RAYLEIGH = vec3(0.0058, 0.0135, 0.0331), OZONE = vec3(0.0012, 0.0035, 0.00016);
// Stands for light that is scattered more than once.
const float BOUNCES = 3.0;
const vec3 STARLIGHT = vec3(2e-4, 3e-4, 6e-4);
const int STEPS = 16, SUN_STEPS = 6;

float to_space(vec3 from, vec3 direction) {
    float b = dot(from, direction);
    return sqrt(max(b * b - dot(from, from) + AIR * AIR, 0.0)) - b;
}

vec2 density(vec3 at) {
    return exp(min(PLANET - length(at), 8.0) / SCALE_HEIGHTS) * vec2(1.0, haze);
}

vec3 transmittance(vec2 mass) {
    return exp(-(RAYLEIGH + OZONE) * mass.x - 1.1 * MIE * mass.y);
}

// Steps grow with the square of their number, because the air is densest at the start.
vec2 mass_to_sun(vec3 from) {
    float whole = to_space(from, to_sun);
    vec2 mass = vec2(0.0);
    for (int index = 0; index < SUN_STEPS; index++) {
        float along = (float(index) + 0.5) / float(SUN_STEPS);
        mass += density(from + to_sun * whole * along * along) * whole * 2.0 * along / float(SUN_STEPS);
    }
    return mass;
}

void main() {
    vec3 direction = cube_direction(face, uv), eye = vec3(0.0, PLANET + 0.3, 0.0);
    vec3 ray = normalize(vec3(direction.x, max(direction.y, 0.03), direction.z));
    float whole = to_space(eye, ray), cosine = dot(ray, to_sun);
    vec2 mass = vec2(0.0);
    vec3 air = vec3(0.0), dust = vec3(0.0);
    for (int index = 0; index < STEPS; index++) {
        float along = (float(index) + 0.5) / float(STEPS);
        vec3 at = eye + ray * whole * along * along;
        vec2 here = density(at) * whole * 2.0 * along / float(STEPS);
        // Light that is scattered out of a long path is partly scattered back in, which keeps the horizon pale.
        vec3 light = transmittance(0.6 * (mass + 0.5 * here) + mass_to_sun(at));
        air += light * here.x;
        dust += light * here.y;
        mass += here;
    }
    float rayleigh = 3.0 / (16.0 * PI) * (1.0 + cosine * cosine);
    float mie = (1.0 - FORWARD * FORWARD) / (4.0 * PI * pow(1.0 + FORWARD * FORWARD - 2.0 * FORWARD * cosine, 1.5));
    vec3 sky = BOUNCES * air * RAYLEIGH * rayleigh + dust * MIE * (mie + 0.05);
    vec3 land = ground / PI * (max(to_sun.y, 0.0) * transmittance(mass_to_sun(eye)) + 0.15 * smoothstep(-0.1, 0.2, to_sun.y));
    result = vec4(tint * (mix(sky, land, 1.0 - exp(min(direction.y, 0.0) * 14.0)) + STARLIGHT), 1.0);
}
