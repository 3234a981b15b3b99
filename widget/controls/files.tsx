import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";

function blobUrl(bytes: Uint8Array, type: string): string {
  return URL.createObjectURL(new Blob([bytes as Uint8Array<ArrayBuffer>], { type }));
}

/** A picture that the kernel made. */
export function Png({ png, alt }: { png: Uint8Array | undefined; alt: string }): JSX.Element {
  const [url, setUrl] = useState<string | undefined>(undefined);
  useEffect(() => {
    const made = png && blobUrl(png, "image/png");
    setUrl(made);
    return () => made && URL.revokeObjectURL(made);
  }, [png]);
  return <span class="png">{url && <img src={url} alt={alt} draggable={false} />}</span>;
}

export function download(name: string, bytes: Uint8Array, type: string): void {
  const href = blobUrl(bytes, type);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
