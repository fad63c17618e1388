#version 450
// Adds up an image of 8 by 8 texels.
layout(local_size_x = 4, local_size_y = 4) in;
layout(set = 1, binding = 0) uniform sampler2D image;
layout(set = 1, binding = 1, std430) buffer Total { uint total; };
shared uint part;

void main() {
    if (gl_LocalInvocationIndex == 0) part = 0;
    barrier();
    atomicAdd(part, uint(round(255 * texelFetch(image, ivec2(gl_GlobalInvocationID.xy), 0).x)));
    barrier();
    if (gl_LocalInvocationIndex == 0) atomicAdd(total, part);
}
