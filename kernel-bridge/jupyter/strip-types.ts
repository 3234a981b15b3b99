import { stop, type TransformFailure, type TransformOptions, type TransformResult, transform } from "esbuild";

/** Code that cannot be compiled. `line` is one-based, `column` zero-based. */
export class CompileError extends SyntaxError {
  constructor(
    message: string,
    readonly line: number,
    readonly column: number,
  ) {
    super(message);
  }
}

/** TypeScript to JavaScript that this Node runs. Types are removed, never checked. */
export async function stripTypes(source: string, options: TransformOptions = {}): Promise<TransformResult> {
  const settings: TransformOptions = {
    loader: "ts",
    target: `node${process.versions.node}`,
    charset: "utf8",
  };
  const attempt = () => transform(source, { ...settings, ...options });
  try {
    return await attempt().catch(async (error: Partial<TransformFailure>) => {
      if (error.errors?.[0]?.location) throw error;
      // SIGINT goes to the whole process group, and ends esbuild's own process.
      await stop();
      return attempt();
    });
  } catch (error) {
    const [first] = (error as Partial<TransformFailure>).errors ?? [];
    if (!first?.location) throw error;
    const { line, lineText, column: bytes } = first.location;
    throw new CompileError(first.text, line, Buffer.from(lineText).subarray(0, bytes).toString().length);
  }
}
