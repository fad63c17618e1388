// Stands in for `surface/custom.glsl` where a material has a shader of the project's own, whose code comes last.
// `asset/shader/link.rs` lists the names that such code can see.

#define TIME view.time
#define EYE_POSITION view.eye
#define TO_EYE toward_eye(in_position)
#define MESH_NORMAL smooth_normal()
#define UV2 in_uv.zw

#define PARAMETERS MATERIAL.parameters

void project_surface(inout Surface s);

// A number that is safe to store, whatever the shader made of it.
vec4 within(vec4 value, float most) {
    return mix(vec4(0.0), min(value, most), greaterThan(value, vec4(0.0)));
}

void surface(inout Surface s) {
    s.uv = map_uv(CUSTOM_MAP_0);
    s.position += view.eye;
    project_surface(s);
    s.position = in_position;
    float square = dot(s.normal, s.normal);
    s.normal = square > 1e-20 && square < 1e20 ? s.normal * inversesqrt(square) : smooth_normal();
    s.color = within(vec4(s.color, 0.0), has(UNLIT) ? 16000.0 : 1.0).rgb;
    s.emissive = within(vec4(s.emissive, 0.0), 1e20).rgb;
    s.alpha = within(vec4(s.alpha), 1.0).x;
    vec4 finish = within(vec4(s.roughness, s.metallic, s.reflectance, s.occlusion), 1.0);
    s.roughness = finish.x;
    s.metallic = finish.y;
    s.reflectance = finish.z;
    s.occlusion = finish.w;
}
