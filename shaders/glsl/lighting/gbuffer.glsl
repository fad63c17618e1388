// Reads the G-buffer, which the including shader binds from GBUFFER_BINDING on.
#include "surface/surface.glsl"
#include "view.glsl"

layout(set = 1, binding = GBUFFER_BINDING) uniform sampler2D gbuffer_color;
layout(set = 1, binding = GBUFFER_BINDING + 1) uniform sampler2D gbuffer_normal;
layout(set = 1, binding = GBUFFER_BINDING + 2) uniform sampler2D gbuffer_finish;
layout(set = 1, binding = GBUFFER_BINDING + 3) uniform sampler2D gbuffer_depth;

vec3 gbuffer_position(ivec2 pixel) {
    return position_at((vec2(pixel) + 0.5) * view.texel, texelFetch(gbuffer_depth, pixel, 0).r);
}

// Fills in the material of a surface. Gives whether the deferred passes are to light it.
bool read_gbuffer(ivec2 pixel, inout Surface s) {
    vec4 color = texelFetch(gbuffer_color, pixel, 0);
    vec4 normal = texelFetch(gbuffer_normal, pixel, 0);
    vec4 finish = texelFetch(gbuffer_finish, pixel, 0);
    s.color = color.rgb;
    s.occlusion = color.a;
    s.normal = safe_normalize(2.0 * normal.xyz - 1.0);
    s.roughness = finish.x;
    s.metallic = finish.y;
    s.reflectance = finish.z * finish.z;
    return normal.a > 0.5;
}
