#version 300 es
// Paints the screen from its object indices. Outlines are found here, among screen pixels, and not in
// each tile: so they have one width at every zoom, and tiles leave no seams.
precision highp float;
precision highp int;

uniform highp usampler2D objects; // the object index at each screen pixel
uniform highp usampler2D lookOfObject; // 4,096 objects a row
uniform sampler2D paints; // a column a look: its fill, then its edge
uniform ivec2 lastPixel;
uniform ivec4 reach; // two offsets; an edge pixel has another object at one of them, or opposite
uniform float outlineStrength;
uniform uint hovered;
uniform uint missingCode;
uniform int hatchPeriod;
out vec4 color;

uint objectAt(ivec2 pixel) {
  return texelFetch(objects, clamp(pixel, ivec2(0), lastPixel), 0).r;
}

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  uint object = texelFetch(objects, pixel, 0).r;
  uint look = texelFetch(lookOfObject, ivec2(object & 4095u, object >> 12), 0).r;
  color = texelFetch(paints, ivec2(look, 0), 0);
  if (object == 0u) return;

  if (look >> 1 == missingCode && (pixel.x + pixel.y) % hatchPeriod < hatchPeriod / 2) color.rgb = vec3(0.0);
  if (outlineStrength == 0.0 && object != hovered) return;
  bool edge = objectAt(pixel + reach.xy) != object || objectAt(pixel - reach.xy) != object ||
    objectAt(pixel + reach.zw) != object || objectAt(pixel - reach.zw) != object;
  if (!edge) return;
  color = object == hovered ? vec4(1.0) : mix(color, texelFetch(paints, ivec2(look, 1), 0), outlineStrength);
}
