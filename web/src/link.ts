/** Cells in an address: their JSON, deflated, in base64url. Links that have been sent must keep opening. */

const LONGEST_CODE = 1 << 20;

export async function encodeCells(cells: string[]): Promise<string> {
  const deflated = new Blob([JSON.stringify(cells)]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(deflated).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Null if the link is damaged, or unpacks to more than a page can show. */
export async function decodeCells(text: string): Promise<string[] | null> {
  let length = 0;
  const limited = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, output): void {
      length += chunk.length;
      if (length > LONGEST_CODE) output.error();
      else output.enqueue(chunk);
    },
  });
  try {
    const bytes = Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (c) => c.charCodeAt(0));
    const inflated = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    const cells: unknown = await new Response(inflated.pipeThrough(limited)).json();
    return Array.isArray(cells) && cells.every((cell) => typeof cell === "string") ? cells : null;
  } catch {
    return null;
  }
}
