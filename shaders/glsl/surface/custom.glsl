// A material with a shader of its own is compiled with that shader in place of this file.

void surface(inout Surface s) {}
