import type { Camera } from "../../../src/viewer/state/settings.js";
import type { Uploads } from "../drawing.js";
import { Program } from "../gl.js";
import type { Mesh } from "./mesh.js";
import fragment from "./vector-indices.frag.glsl";
import vertex from "./vector-indices.vert.glsl";

/** As the vertex shader has them. */
const [CORNERS, SPRITES, SQUARES] = [0, 1, 2];
/** In device pixels. Larger sprites are cut short by some GPUs, and vanish when their centre leaves the view. */
const LARGEST_SPRITE = 12;

interface Buffers {
  array: WebGLVertexArrayObject;
  buffers: WebGLBuffer[];
}

/** The attributes are the positions, the objects and any radii. */
function bind(
  { gl, keep }: Uploads,
  source: object,
  attributes: (Float32Array | Uint32Array | undefined)[],
  indices?: Uint32Array,
): void {
  const upload = (): Buffers => {
    const array = gl.createVertexArray();
    gl.bindVertexArray(array);
    const filled = (target: number, data: ArrayBufferView): WebGLBuffer => {
      const buffer = gl.createBuffer();
      gl.bindBuffer(target, buffer);
      gl.bufferData(target, data, gl.STATIC_DRAW);
      return buffer;
    };
    const buffers = attributes.flatMap((data, location) => {
      if (!data) return [];
      const buffer = filled(gl.ARRAY_BUFFER, data);
      gl.enableVertexAttribArray(location);
      if (data instanceof Uint32Array) gl.vertexAttribIPointer(location, 1, gl.UNSIGNED_INT, 0, 0);
      else gl.vertexAttribPointer(location, location === 0 ? 2 : 1, gl.FLOAT, false, 0, 0);
      return buffer;
    });
    return { array, buffers: [...buffers, ...(indices ? [filled(gl.ELEMENT_ARRAY_BUFFER, indices)] : [])] };
  };
  const free = ({ array, buffers }: Buffers): void => {
    gl.deleteVertexArray(array);
    for (const buffer of buffers) gl.deleteBuffer(buffer);
  };
  gl.bindVertexArray(keep(source, upload, free).array);
}

/** `radius` is that of dots, in device pixels. With `markSmall`, a shape too small to hold a pixel's centre still takes one. */
export function drawMeshes(
  uploads: Uploads,
  meshes: readonly Mesh[],
  region: Camera,
  radius: number,
  { markSmall, onlySelected }: { markSmall: boolean; onlySelected: boolean },
): void {
  const { gl, width, height } = uploads;
  const program = Program.of(gl, vertex, fragment).activate();
  const [perX, perY] = [2 / region.width, -2 / region.height];
  gl.uniform1f(program.at("radius"), radius);
  gl.uniform2f(program.at("pixel"), 2 / width, 2 / height);
  gl.uniform1i(program.at("onlySelected"), Number(onlySelected));
  program.bind("paintOfObject", 0, uploads.paintOfObject);
  gl.vertexAttrib1f(2, 1);
  for (const { origin, paths, corners, dots } of meshes) {
    gl.uniform4f(
      program.at("toClip"),
      perX,
      perY,
      (origin[0] - region.x) * perX - 1,
      (origin[1] - region.y) * perY + 1,
    );
    if (paths && corners) {
      const { indices, triangles, lines } = corners;
      bind(uploads, paths, [paths.positions, corners.objects], indices);
      gl.uniform1i(program.at("form"), CORNERS);
      gl.drawElements(gl.TRIANGLES, triangles, gl.UNSIGNED_INT, 0);
      if (lines > 0) gl.drawElements(gl.LINES, lines, gl.UNSIGNED_INT, 4 * triangles);
      if (markSmall)
        gl.drawElements(
          gl.POINTS,
          indices.length - triangles - lines,
          gl.UNSIGNED_INT,
          4 * (triangles + lines),
        );
    }
    if (!dots) continue;
    const asSquares =
      radius * (dots.radii?.reduce((most, each) => Math.max(most, each), 0) ?? 1) > LARGEST_SPRITE;
    bind(uploads, dots, [dots.positions, dots.objects, dots.radii]);
    for (const location of [0, 1, 2]) gl.vertexAttribDivisor(location, Number(asSquares));
    gl.uniform1i(program.at("form"), asSquares ? SQUARES : SPRITES);
    if (asSquares) gl.drawArraysInstanced(gl.TRIANGLE_STRIP, 0, 4, dots.objects.length);
    else gl.drawArrays(gl.POINTS, 0, dots.objects.length);
  }
  gl.bindVertexArray(null);
}
