// The built site, as a static host serves it or as one file on a disk.
import { readFileSync, readdirSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

const folder = resolve(process.env.ELUGRAM_SITE ?? "dist");
const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
  ".webmanifest": "application/manifest+json",
};

export const singleFile = () => ({ url: pathToFileURL(join(folder, "elugram.html")).href, stop() {} });

/** Below a sub-path. A function in `edits` changes the text of the file of its name. */
export async function host() {
  const [files, edits] = [readdirSync(folder), {}];
  const server = createServer((request, response) => {
    const name = request.url.replace("/lab/elugram/", "") || "index.html";
    if (!files.includes(name)) return response.writeHead(404).end();
    const content = readFileSync(join(folder, name));
    response.writeHead(200, { "content-type": TYPES[extname(name)] }).end(edits[name]?.(String(content)) ?? content);
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  const stop = () => server.close().closeAllConnections();
  return { url: `http://127.0.0.1:${server.address().port}/lab/elugram/`, edits, stop };
}
