#version 300 es

layout(location = 0) in vec2 position; // in image pixels, from the tile's origin
layout(location = 1) in uint index;
layout(location = 2) in float ownRadius;
uniform vec4 toClip; // scale, then offset
uniform vec2 pixel; // in clip space
uniform float radius; // in device pixels
uniform int form; // 0: a corner of a path; 1: a dot as a sprite; 2: a dot as an instanced square
uniform bool onlySelected;
uniform highp usampler2D paintOfObject; // 4,096 objects a row; the lowest bit says whether one is selected
flat out uint drawn;
flat out int drawnAs;
out vec2 fromCentre;

void main() {
  float size = max(0.5, radius * ownRadius);
  drawn = index;
  // A dot of a pixel or two has no room to be round.
  drawnAs = form == 1 && size < 1.2 ? 0 : form;
  fromCentre = form == 2 ? 2.0 * vec2(gl_VertexID & 1, gl_VertexID >> 1) - 1.0 : vec2(0.0);
  gl_PointSize = form == 1 ? 2.0 * size : 1.0;
  gl_Position = vec4(position * toClip.xy + toClip.zw + fromCentre * size * pixel, 0.0, 1.0);
  if (onlySelected) {
    uint paint = texelFetch(paintOfObject, ivec2(index & 4095u, index >> 12), 0).r;
    if ((paint & 1u) == 0u) gl_Position.z = 2.0; // clipped
  }
}
