#version 300 es
precision highp float;
precision highp int;

uniform highp usampler2D tile;
uniform vec2 size;
in vec2 within;
out uint object;

void main() {
  object = texture(tile, (floor(within * size) + 0.5) / size).r;
}
