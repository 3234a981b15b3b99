import { median } from "d3-array";
import type { Sample } from "./compare.js";
import type { Desk } from "./notebook.js";

/** Types each condition into the viewer on screen. The first is not timed, since it loads the columns. */
export async function typeFilters(
  { notebook, probe, kernelMB }: Desk,
  conditions: string[],
): Promise<Sample> {
  await notebook.run("void (await viewer.linkReport())");
  await probe.evaluate((probe) => probe.drawn());
  const results: { ms: number; selected: number }[] = [];
  for (const condition of conditions)
    results.push(await probe.evaluate((probe, text) => probe.filter(text), condition));
  const peakMB = kernelMB();
  const idSum = await notebook.json("(await viewer.selectedIds()).reduce((sum, id) => sum + id, 0)");
  return {
    figures: { ms: Number(median(results.slice(1), ({ ms }) => ms)), peakMB },
    answer: [...results.map(({ selected }) => selected), idSum],
  };
}

/** All bytes of the kernel's WebSocket, both ways, for one change of the filter; and the tiles asked for. */
export async function trafficOf({ notebook: { page }, probe }: Desk, condition: string) {
  const session = await page.context().newCDPSession(page);
  let bytes = 0;
  for (const event of ["Network.webSocketFrameSent", "Network.webSocketFrameReceived"] as const) {
    session.on(event, ({ response: { opcode, payloadData } }) => {
      bytes += Buffer.byteLength(payloadData, opcode === 1 ? "utf8" : "base64");
    });
  }
  await page.waitForTimeout(500);
  await probe.evaluate((probe) => void probe.takeMessages());
  await session.send("Network.enable");
  await probe.evaluate((probe, text) => probe.filter(text), condition);
  await page.waitForTimeout(500);
  await session.detach();
  const methods = await probe.evaluate((probe) => probe.takeMessages().map(({ method }) => method));
  return { bytes, tiles: methods.filter((method) => method?.endsWith("Tile")).length };
}
