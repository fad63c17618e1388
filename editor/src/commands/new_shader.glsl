// Each uniform shows in the material that names this shader.
uniform vec3 glow : color = vec3(1, 0.4, 0.1);
// How fast the stripes climb.
uniform float speed : range(0, 4) = 1;

// Changes the surface before it is lit. This example adds glowing stripes.
void surface(inout Surface s) {
    float stripe = smoothstep(0.6, 0.9, sin(20.0 * s.position.y - speed * TIME));
    s.emissive += glow * stripe;
}
