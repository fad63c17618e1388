layout(constant_id = 0) const uint VARIANT = 0;
layout(location = 0) flat in vec4 value;
layout(location = 1) in vec2 uv;
layout(location = 0) out vec4 color;
