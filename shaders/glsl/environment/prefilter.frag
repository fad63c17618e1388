#version 450
// Blurs a cube map by a GGX lobe, or, in variant 1, by a cosine. Each sample reads the mip that is as wide as its share.
#include "environment/cube.glsl"
#include "lighting/brdf.glsl"

layout(push_constant) uniform Constants {
    uint face;
    float roughness;
    int samples;
    // The mip of the source that is as sharp as the target.
    float sharpest;
};
layout(set = 1, binding = 0) uniform samplerCube source;
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 result;

void main() {
    mat3 axes = basis(cube_direction(face, uv));
    float side = float(textureSize(source, 0).x), texel = 4.0 * PI / (6.0 * side * side);
    float a2 = max(pow(roughness, 4.0), 1e-6);
    vec4 sum = vec4(0.0);
    for (int index = 0; index < samples; index++) {
        vec3 halfway = ggx_sample(index, samples, a2), direction = 2.0 * halfway.z * halfway - vec3(0.0, 0.0, 1.0);
        float density = 0.25 * ggx(halfway.z, a2), weight = max(direction.z, 0.0);
        if (VARIANT == 1u) {
            vec2 disc = spiral(index, samples);
            direction = vec3(disc, sqrt(1.0 - dot(disc, disc)));
            density = max(direction.z, 0.3) / PI;
            weight = 1.0;
        }
        float mip = max(0.5 * log2(1.0 / (float(samples) * density * texel)) + 0.7, sharpest);
        sum += weight * vec4(textureLod(source, axes * direction, mip).rgb, 1.0);
    }
    result = sum / sum.a;
}
