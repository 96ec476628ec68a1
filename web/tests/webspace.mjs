/** Serves `dist/` as the plainest web space would: in a subfolder, with few known types and no special headers. */

import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname } from "node:path";

const FOLDER = "/class/algebra/";
const TYPES = new Map([
  [".html", "text/html"],
  [".js", "text/javascript"],
  [".css", "text/css"],
  [".svg", "image/svg+xml"],
]);

createServer(async (request, response) => {
  const path = new URL(request.url ?? "", "http://127.0.0.1").pathname;
  const file = `dist/${path.slice(FOLDER.length) || "index.html"}`;
  const contents = path.startsWith(FOLDER) ? await readFile(file).catch(() => null) : null;
  response.writeHead(contents ? 200 : 404, { "Content-Type": TYPES.get(extname(file)) ?? "application/octet-stream" });
  response.end(contents);
}).listen(Number(process.argv[2]), "127.0.0.1");
