import type { Camera } from "../../src/viewer/state/settings.js";
import type { Drawing, Uploads } from "./drawing.js";
import { upload } from "./gl.js";

/** Left, bottom, width and height, in device pixels. */
export type Viewport = [number, number, number, number];

/** Draws the object number of every pixel of a pane into a texture. A new selection or colour leaves that as it is. */
export class IndexPass {
  readonly texture: WebGLTexture;
  readonly #framebuffer: WebGLFramebuffer;
  #kept = new Map<object, { uploaded: unknown; free(): void }>();
  #size = "";
  #drawn: unknown[] = [];

  constructor(private readonly gl: WebGL2RenderingContext) {
    this.texture = gl.createTexture();
    this.#framebuffer = gl.createFramebuffer();
  }

  draw(
    drawing: Drawing,
    { x, y, width: across }: Camera,
    viewport: Viewport,
    paintOfObject: WebGLTexture,
  ): void {
    const { gl } = this;
    const [, , width, height] = viewport;
    const parts = [x, y, across, width, height, ...drawing.parts];
    if (parts.length === this.#drawn.length && parts.every((part, at) => part === this.#drawn[at])) return;
    this.#drawn = parts;
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.#framebuffer);
    if (this.#size !== `${width}×${height}`) {
      this.#size = `${width}×${height}`;
      upload(gl, this.texture, width, height, null);
      gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, this.texture, 0);
    }
    gl.viewport(0, 0, width, height);
    gl.disable(gl.BLEND);
    gl.clearBufferuiv(gl.COLOR, 0, [0, 0, 0, 0]);
    const unused = this.#kept;
    this.#kept = new Map();
    const keep: Uploads["keep"] = (source, make, free) => {
      const uploaded =
        ((unused.get(source) ?? this.#kept.get(source))?.uploaded as ReturnType<typeof make> | undefined) ??
        make();
      unused.delete(source);
      this.#kept.set(source, { uploaded, free: () => free(uploaded) });
      return uploaded;
    };
    drawing.drawIndices({ gl, width, height, paintOfObject, keep });
    for (const { free } of unused.values()) free();
    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
    gl.viewport(...viewport);
  }

  dispose(): void {
    for (const { free } of this.#kept.values()) free();
    this.gl.deleteTexture(this.texture);
    this.gl.deleteFramebuffer(this.#framebuffer);
  }
}
