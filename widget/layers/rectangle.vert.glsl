#version 300 es
// A tile's rectangle, from four vertices and no buffer.

uniform vec4 corners; // left, top, right and bottom, in clip space
uniform vec2 size; // in texels
out vec2 texel;
flat out vec2 texelSize;

void main() {
  bvec2 far = bvec2(gl_VertexID & 1, gl_VertexID >> 1);
  texel = vec2(far) * size;
  texelSize = 1.0 / size;
  // Chosen, not interpolated: neighbouring tiles must agree on their shared edge to the last bit.
  gl_Position = vec4(mix(corners.xy, corners.zw, far), 0.0, 1.0);
}
