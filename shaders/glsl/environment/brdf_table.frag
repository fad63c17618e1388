#version 450
// The specular lobe's albedo by view angle and roughness, split into the factors of f0 and f90.
#include "lighting/brdf.glsl"

layout(location = 0) in vec2 uv;
layout(location = 0) out vec2 result;

const int SAMPLES = 256;

void main() {
    vec3 eye = vec3(sqrt(1.0 - uv.x * uv.x), 0.0, uv.x);
    float a2 = pow(uv.y, 4.0);
    result = vec2(0.0);
    for (int index = 0; index < SAMPLES; index++) {
        vec3 halfway = ggx_sample(index, SAMPLES, a2);
        float vh = clamp(dot(eye, halfway), 0.0, 1.0), nl = max(2.0 * vh * halfway.z - eye.z, 0.0);
        float grazing = pow(max(1.0 - vh, 1e-6), 5.0);
        result += vec2(1.0 - grazing, grazing) * 4.0 * visibility(nl, eye.z, a2) * nl * vh / (halfway.z * float(SAMPLES));
    }
}
