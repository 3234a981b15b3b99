#version 300 es
precision highp float;
precision highp int;

flat in uint circle;
out uint object;

void main() {
  if (length(gl_PointCoord - 0.5) > 0.5) discard;
  object = circle;
}
