// How much of a pixel the shape or the glyph of a quad covers.

const float BOX = 0.0, CHEVRON = 1.0, IMAGE = 2.0, GLYPH = 3.0;

layout(set = 2, binding = 0) uniform sampler2D image;

layout(location = 0) in vec4 place;
layout(location = 1) flat in vec2 half_size;
layout(location = 2) flat in vec4 cell;
layout(location = 3) flat in vec4 color;
layout(location = 4) flat in vec4 ink;

float ramp(float inside, float width) {
    return clamp(inside / width + 0.5, 0.0, 1.0);
}

float box(float pixel) {
    float radius = min(ink.y, min(half_size.x, half_size.y));
    vec2 beyond = abs(place.xy) - half_size + radius;
    float inside = radius - length(max(beyond, 0.0)) - min(max(beyond.x, beyond.y), 0.0);
    return ramp(inside, pixel) - (ink.z > 0.0 ? ramp(inside - ink.z, pixel) : 0.0);
}

float chevron(float pixel) {
    vec2 reach = half_size - 0.5 * ink.z, arm = vec2(-2.0 * reach.x, reach.y);
    vec2 from_tip = vec2(place.x * ink.y - reach.x, abs(place.y));
    return ramp(0.5 * ink.z - length(from_tip - arm * clamp(dot(from_tip, arm) / dot(arm, arm), 0.0, 1.0)), pixel);
}

// The distance into the stroke, in texels.
float field(vec2 uv) {
    vec4 texel = textureLod(image, clamp(uv, cell.xy, cell.zw), 0.0);
    float median = max(min(texel.r, texel.g), min(max(texel.r, texel.g), texel.b));
    return ((ink.x == GLYPH ? median : texel.a) - 0.5) * ink.y + ink.z;
}

float glyph(vec2 dx, vec2 dy) {
    vec2 size = vec2(textureSize(image, 0));
    float pixel = max(length(vec4(dx * size, dy * size)) * 0.7071, 1e-6);
    // A wider edge would not reach 0 where the field ends, and the whole quad would show.
    float widest = ink.y - 2.0 * abs(ink.z);
    if (pixel < 0.5 || ink.w > pixel) return ramp(field(place.zw), min(max(pixel, ink.w), widest));

    // One sample cannot tell a stroke that is thinner than a pixel from an edge.
    vec2 a = 0.125 * dx + 0.375 * dy, b = 0.375 * dx - 0.125 * dy;
    vec4 inside = vec4(field(place.zw + a), field(place.zw - a), field(place.zw + b), field(place.zw - b));
    return dot(clamp(inside / min(0.5 * pixel, widest) + 0.5, 0.0, 1.0), vec4(0.25));
}

// `dx` and `dy` are the derivatives of `place`, which cannot be taken inside a branch.
float coverage(vec4 dx, vec4 dy) {
    if (ink.x >= GLYPH) return glyph(dx.zw, dy.zw);
    float pixel = max(length(vec4(dx.xy, dy.xy)) * 0.7071, 1e-9);
    return ink.x == BOX ? box(pixel) : chevron(pixel);
}
