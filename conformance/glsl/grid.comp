#version 450
layout(local_size_x = 4, local_size_y = 2) in;
layout(constant_id = 0) const uint VARIANT = 0;
layout(push_constant) uniform Constants { uint factor; };
layout(set = 1, binding = 0, std430) readonly buffer Source { uint source[]; };
layout(set = 1, binding = 1, std430) writeonly buffer Target { uint target[]; };

void main() {
    uvec3 size = gl_NumWorkGroups * gl_WorkGroupSize, at = gl_GlobalInvocationID;
    uint index = at.x + size.x * (at.y + size.y * at.z);
    target[index] = source[index] * factor + VARIANT;
}
