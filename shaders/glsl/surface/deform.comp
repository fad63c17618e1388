#version 450
// Morphs and skins vertices into a range of their own, so that every later pass draws them as a rigid mesh.

layout(local_size_x = 64) in;

struct Pose {
    uint source;
    uint target;
    uint vertices;
    // In `shapes`: four words of influences for each vertex, then nine floats for each target and vertex.
    uint influences;
    uint deltas;
    uint first_joint;
    uint joints;
    uint first_weight;
    uint weights;
};

struct Attributes {
    uvec2 normal;
    uvec2 tangent;
    uvec2 rest[3];
};

layout(push_constant) uniform Constants { uint first_group; };
layout(set = 1, binding = 0, std430) buffer Positions { float positions[]; };
layout(set = 1, binding = 1, std430) buffer Vertices { Attributes attributes[]; };
layout(set = 1, binding = 2, std430) readonly buffer Shapes { uint shapes[]; };
layout(set = 1, binding = 3, std430) readonly buffer Poses { Pose poses[]; };
// For each work group: its pose, and its first vertex.
layout(set = 1, binding = 4, std430) readonly buffer Groups { uvec2 groups[]; };
layout(set = 1, binding = 5, std430) readonly buffer Joints { mat3x4 joints[]; };
layout(set = 1, binding = 6, std430) readonly buffer Weights { float weights[]; };

vec3 delta(uint at) {
    return uintBitsToFloat(uvec3(shapes[at], shapes[at + 1], shapes[at + 2]));
}

vec4 unpack(uvec2 words) {
    return vec4(unpackSnorm2x16(words.x), unpackSnorm2x16(words.y));
}

uvec2 pack(vec3 direction, float w) {
    direction *= inversesqrt(max(dot(direction, direction), 1e-36));
    return uvec2(packSnorm2x16(direction.xy), packSnorm2x16(vec2(direction.z, w)));
}

void main() {
    uvec2 group = groups[first_group + gl_WorkGroupID.x];
    Pose pose = poses[group.x];
    uint vertex = group.y + gl_LocalInvocationID.x;
    if (vertex >= pose.vertices) return;

    uint source = pose.source + vertex, target = pose.target + vertex;
    vec3 position = vec3(positions[3 * source], positions[3 * source + 1], positions[3 * source + 2]);
    vec3 normal = unpack(attributes[source].normal).xyz;
    vec4 tangent = unpack(attributes[source].tangent);

    for (uint shape = 0; shape < pose.weights; shape++) {
        float weight = weights[pose.first_weight + shape];
        if (weight == 0.0) continue;
        uint at = pose.deltas + 9 * (shape * pose.vertices + vertex);
        position += weight * delta(at);
        normal += weight * delta(at + 3);
        tangent.xyz += weight * delta(at + 6);
    }

    if (pose.joints > 0) {
        uint at = pose.influences + 4 * vertex;
        uvec4 index = uvec4(shapes[at] & 0xffffu, shapes[at] >> 16, shapes[at + 1] & 0xffffu, shapes[at + 1] >> 16);
        index = pose.first_joint + min(index, pose.joints - 1);
        vec4 share = vec4(unpackUnorm2x16(shapes[at + 2]), unpackUnorm2x16(shapes[at + 3]));
        mat3x4 rows = share.x * joints[index.x] + share.y * joints[index.y] + share.z * joints[index.z] + share.w * joints[index.w];
        position = vec4(position, 1.0) * rows;
        mat3 skin = transpose(mat3(rows));
        mat3 cofactors = mat3(cross(skin[1], skin[2]), cross(skin[2], skin[0]), cross(skin[0], skin[1]));
        normal = cofactors * normal * (dot(skin[0], cofactors[0]) < 0.0 ? -1.0 : 1.0);
        tangent.xyz = skin * tangent.xyz;
    }

    for (uint axis = 0; axis < 3; axis++) positions[3 * target + axis] = position[axis];
    attributes[target] = Attributes(pack(normal, 0.0), pack(tangent.xyz, tangent.w), attributes[source].rest);
}
