#version 300 es
precision highp float;
precision highp int;

uniform highp usampler2D tile;
uniform vec2 size;
in vec2 within;
out uint object;

void main() {
  object = texelFetch(tile, ivec2(clamp(within * size, vec2(0.0), size - 1.0)), 0).r;
}
