#version 300 es
// A rectangle from four vertices and no buffer.

uniform vec4 corners; // left, top, right and bottom, in clip space
out vec2 within;

void main() {
  bvec2 far = bvec2(gl_VertexID & 1, gl_VertexID >> 1);
  within = vec2(far);
  // Chosen, not interpolated: neighbouring tiles must agree on their shared edge to the last bit.
  gl_Position = vec4(mix(corners.xy, corners.zw, far), 0.0, 1.0);
}
