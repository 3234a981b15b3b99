#version 300 es

layout(location = 0) in vec2 centre; // in mask pixels
layout(location = 1) in uint index;
uniform vec4 toClip; // scale, then offset
uniform float diameter;
flat out uint circle;

void main() {
  circle = index;
  gl_PointSize = diameter;
  gl_Position = vec4(centre * toClip.xy + toClip.zw, 0.0, 1.0);
}
