#version 450
#include "color.glsl"
#include "surface/evaluate.glsl"

layout(location = 0) out vec4 color_occlusion;
layout(location = 1) out vec4 normal_lit;
layout(location = 2) out vec4 finish_layers;
layout(location = 3) out vec4 radiance;

void main() {
    Surface s = evaluate();
    if (has(MASKED) && s.alpha < MATERIAL.cutoff) discard;
    color_occlusion = vec4(s.color, s.occlusion);
    normal_lit = vec4(0.5 * s.normal + 0.5, has(UNLIT) || has(FORWARD_LIT) ? 0.0 : 1.0);
    finish_layers = vec4(s.roughness, s.metallic, sqrt(s.reflectance), float(in_material_and_layers >> 24) / 255.0);
    radiance = vec4(finite((has(UNLIT) ? s.color : s.emissive) * view.exposure), 1.0);
}
