#version 300 es
// Paints the screen from its object indices. Outlines are found here, among screen pixels, and not in
// each tile: so they have one width at every zoom, and tiles leave no seams.
//
// Without a GPU, `texture` at a texel's centre is quicker than `texelFetch`, and a branch skips work where
// an early return does not. Together they halve the time. No texture has mipmaps, so none needs derivatives.
precision highp float;
precision highp int;

uniform highp usampler2D objects; // the object index at each screen pixel
uniform highp usampler2D lookOfObject; // 4,096 objects a row
uniform sampler2D paints; // a column a look: its fill, then its edge
uniform vec2 lookTexel; // the size of a texel of `lookOfObject`
uniform float paintWidth; // and the width of one of `paints`
uniform vec4 background;
uniform vec4 reach; // two offsets; an edge pixel has another object at one of them, or opposite
uniform float outlineStrength;
uniform uint hovered;
uniform uint missingCode;
uniform float hatchPeriod;
in vec2 within;
out vec4 color;

bool isEdge(uint object) {
  uvec4 around = uvec4(
    texture(objects, within + reach.xy).r, texture(objects, within - reach.xy).r,
    texture(objects, within + reach.zw).r, texture(objects, within - reach.zw).r);
  return around != uvec4(object);
}

void main() {
  uint object = texture(objects, within).r;
  color = background;
  if (object != 0u) {
    uint look = texture(lookOfObject, (vec2(ivec2(object & 4095u, object >> 12)) + 0.5) * lookTexel).r;
    float column = (float(int(look)) + 0.5) * paintWidth;
    color = texture(paints, vec2(column, 0.25));
    // The half pixels of `gl_FragCoord` add up to one. Taking off a half keeps clear of the stripes' borders.
    bool onStripe = fract((gl_FragCoord.x + gl_FragCoord.y - 0.5) / hatchPeriod) < 0.5;
    if (look >> 1 == missingCode && onStripe) color.rgb = vec3(0.0);
    if (outlineStrength > 0.0 || object == hovered) {
      if (isEdge(object)) {
        color = object == hovered ? vec4(1.0) : mix(color, texture(paints, vec2(column, 0.75)), outlineStrength);
      }
    }
  }
}
