import { Layer, type LayerContext } from "@deck.gl/core";
import { PAINT_ROWS, paintTable } from "../../src/viewer/layers/paint/paint-table.js";
import { BACKGROUND, HATCH_PERIOD, INKS, paintIndex } from "../../src/viewer/layers/paint/paints.js";
import { LOOKUP_WIDTH, type ObjectPaints } from "../kernel/object-paints.js";
import type { Drawing, Lens } from "./drawing.js";
import { Program, prepareToBlend, upload } from "./gl.js";
import { IndexPass, type Viewport } from "./index-pass.js";
import paintFragment from "./paint-objects.frag.glsl";
import paintVertex from "./paint-objects.vert.glsl";

interface ObjectsFrame extends Lens {
  drawing: Drawing;
  objectPaints: ObjectPaints;
  /** From `paintsFor`. */
  paints: Uint8Array;
  /** In device pixels. */
  outlineWidth: number;
  outlineStrength: number;
  hovered: number;
}

/** Draws objects in two passes: their indices into a texture, and that texture through look-up tables. */
class ObjectsPainter {
  readonly #indices: IndexPass;
  readonly #paintOfObject: WebGLTexture;
  readonly #paints: WebGLTexture;
  #uploaded: { paintsVersion?: number; paints?: Uint8Array; strength?: number } = {};

  constructor(private readonly gl: WebGL2RenderingContext) {
    this.#indices = new IndexPass(gl);
    this.#paintOfObject = gl.createTexture();
    this.#paints = gl.createTexture();
  }

  paint(frame: ObjectsFrame): void {
    const { gl } = this;
    const viewport = Array.from(gl.getParameter(gl.VIEWPORT), Math.trunc) as Viewport;
    const [, , width, height] = viewport;
    prepareToBlend(gl);
    const strength = frame.outlineStrength;
    this.#uploadTables(frame, strength);
    this.#indices.draw(frame.drawing, frame.region, viewport, this.#paintOfObject);

    const program = Program.of(gl, paintVertex, paintFragment).activate();
    program.bind("objects", 0, this.#indices.texture);
    program.bind("paintOfObject", 1, this.#paintOfObject);
    program.bind("paints", 2, this.#paints);
    const reach = Math.max(1, Math.round(frame.outlineWidth));
    const [x, y] = [reach / width, reach / height];
    gl.uniform4fv(program.at("reach"), frame.drawing.blocky ? [x, y, x, -y] : [x, 0, 0, y]);
    gl.uniform1i(program.at("findEdges"), Number(strength * frame.outlineWidth > 0));
    const objectTexel = [1 / LOOKUP_WIDTH, LOOKUP_WIDTH / frame.objectPaints.values.length];
    gl.uniform4fv(program.at("texels"), [...objectTexel, (4 * INKS) / frame.paints.length, 1 / PAINT_ROWS]);
    const background = frame.paints.subarray(4 * paintIndex(BACKGROUND, false)).subarray(0, 4);
    gl.uniform4fv(
      program.at("background"),
      Array.from(background, (part) => part / 255),
    );
    gl.uniform1ui(program.at("hovered"), frame.hovered);
    gl.uniform1f(program.at("stripesAPixel"), 1 / Math.round(HATCH_PERIOD * frame.pixelRatio));
    gl.enable(gl.BLEND);
    gl.drawArrays(gl.TRIANGLE_STRIP, 0, 4);
  }

  dispose(): void {
    this.#indices.dispose();
    this.gl.deleteTexture(this.#paintOfObject);
    this.gl.deleteTexture(this.#paints);
  }

  #uploadTables({ objectPaints, paints }: ObjectsFrame, strength: number): void {
    if (this.#uploaded.paintsVersion !== objectPaints.version) {
      upload(
        this.gl,
        this.#paintOfObject,
        LOOKUP_WIDTH,
        objectPaints.values.length / LOOKUP_WIDTH,
        objectPaints.values,
      );
    }
    if (this.#uploaded.paints !== paints || this.#uploaded.strength !== strength)
      upload(this.gl, this.#paints, paints.length / (4 * INKS), PAINT_ROWS, paintTable(paints, strength));
    this.#uploaded = { paintsVersion: objectPaints.version, paints, strength };
  }
}

/** Puts the objects of one layer among deck.gl's layers, above Viv's. */
export class ObjectsLayer extends Layer<{ frame: ObjectsFrame }> {
  static override layerName = "ObjectsLayer";
  declare state: { painter: ObjectsPainter };

  override initializeState({ gl }: LayerContext): void {
    this.setState({ painter: new ObjectsPainter(gl) });
  }

  override finalizeState(context: LayerContext): void {
    super.finalizeState(context);
    this.state.painter.dispose();
  }

  override draw(): void {
    this.state.painter.paint(this.props.frame);
  }
}
