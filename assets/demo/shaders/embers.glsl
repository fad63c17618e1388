// Dark rock with glowing cracks that slowly drift.

// The colour of the cracks.
uniform vec3 glow : color = vec3(1.0, 0.22, 0.03);
// How bright they are.
uniform float heat : range(0, 40) = 7.0;
// How many plates there are in a metre.
uniform float plates : range(1, 20) = 4.5;

vec3 scatter(vec3 cell) {
    return fract(sin(mat3(12.9, 78.2, 37.7, 39.3, 11.1, 83.1, 73.1, 52.2, 9.1) * cell) * 437.585);
}

void surface(inout Surface s) {
    vec3 at = s.position * plates;
    float nearest = 9.0, second = 9.0;
    for (int corner = 0; corner < 8; corner++) {
        vec3 cell = floor(at) + vec3(corner & 1, corner >> 1 & 1, corner >> 2);
        float away = distance(at, cell + 0.3 * sin(0.4 * TIME + 6.283 * scatter(cell)));
        second = min(second, max(nearest, away));
        nearest = min(nearest, away);
    }
    float crack = 1.0 - smoothstep(0.0, 0.12, second - nearest);
    s.emissive = glow * heat * crack * crack;
}
