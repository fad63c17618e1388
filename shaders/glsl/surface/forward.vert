#version 450
#include "surface/mesh.glsl"

layout(location = 6) in uint in_light_list;
layout(location = 7) flat out uint light_list;
layout(location = 8) flat out float model_scale;

void main() {
    mat3 model = transform_vertex();
    light_list = in_light_list;
    model_scale = (length(model[0]) + length(model[1]) + length(model[2])) / 3.0;
}
