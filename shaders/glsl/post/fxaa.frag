#version 450
// FXAA: finds an edge, walks along it to both ends, and samples across it by where the pixel lies between them.
#include "color.glsl"

layout(set = 1, binding = 0) uniform sampler2D source;
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 result;

float light(vec2 at) {
    return luminance(textureLod(source, at, 0.0).rgb);
}

void main() {
    vec2 texel = 1.0 / vec2(textureSize(source, 0));
    vec2 dx = vec2(texel.x, 0.0), dy = vec2(0.0, texel.y);
    result = textureLod(source, uv, 0.0);
    float own = luminance(result.rgb);
    vec4 sides = vec4(light(uv - dx), light(uv + dx), light(uv - dy), light(uv + dy));
    float most = max(own, max(max(sides.x, sides.y), max(sides.z, sides.w)));
    float contrast = most - min(own, min(min(sides.x, sides.y), min(sides.z, sides.w)));
    if (contrast < max(0.04, 0.125 * most)) return;

    bool level = abs(sides.z + sides.w - 2.0 * own) >= abs(sides.x + sides.y - 2.0 * own);
    vec2 pair = level ? sides.zw : sides.xy, along = level ? dx : dy, across = level ? dy : dx;
    bool first = abs(pair.x - own) >= abs(pair.y - own);
    if (first) across = -across;
    float other = first ? pair.x : pair.y, edge = 0.5 * (own + other), limit = 0.25 * abs(other - own);

    vec2 reach = vec2(0.0), change = vec2(0.0);
    for (int index = 0; index < 6 && any(lessThan(abs(change), vec2(limit))); index++) {
        bvec2 going = lessThan(abs(change), vec2(limit));
        reach += vec2(going) * (1.0 + 0.25 * float(index * index));
        change = vec2(light(uv + 0.5 * across - along * reach.x), light(uv + 0.5 * across + along * reach.y)) - edge;
    }
    float nearer = reach.x < reach.y ? change.x : change.y;
    float shift = (nearer < 0.0) != (own < edge) ? 0.5 - min(reach.x, reach.y) / (reach.x + reach.y) : 0.0;
    float lone = smoothstep(0.0, 1.0, abs(dot(sides, vec4(0.25)) - own) / contrast);
    result = textureLod(source, uv + across * max(shift, 0.5 * lone * lone), 0.0);
}
