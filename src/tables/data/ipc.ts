import { RecordBatchFileWriter, RecordBatchStreamWriter, type Table } from "apache-arrow";
import { joinBytes } from "../../common/bytes.js";

/**
 * Use this, not Arrow's `tableToIPC`. That one fuses neighbouring buffers even where they overlap,
 * so it silently writes wrong values when two columns share memory.
 */
export async function ipcBytes(table: Table, format: "file" | "stream"): Promise<Uint8Array<ArrayBuffer>> {
  const writer =
    format === "file" ? RecordBatchFileWriter.writeAll(table) : RecordBatchStreamWriter.writeAll(table);
  const chunks: Uint8Array[] = [];
  for await (const chunk of writer) chunks.push(chunk);
  return joinBytes(chunks);
}
