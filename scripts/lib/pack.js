// Finishes what Trunk left in a folder: folds it into one file, elugram.html, which opens from
// disk, and makes the site an app that works offline.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { copyFileSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const folder = process.argv[2];
const app = "src/web/offline";
/** The single file holds its Wasm as xz, which is a fifth smaller than the gzip that browsers can unpack by themselves. */
const unpacker = "node_modules/xz-decompress/dist/package/xz-decompress.min.js";

/**
 * Replaces each pattern, which must match.
 * @param {string} page
 * @param {[RegExp, (match: string) => string][]} edits
 */
function edited(page, edits) {
  return edits.reduce((text, [pattern, replacement]) => {
    if (text.search(pattern) < 0) throw new Error(`index.html has no match for ${pattern}`);
    return text.replace(pattern, replacement);
  }, page);
}

/**
 * The content of the file that an attribute of `tag` links to.
 * @param {string} tag
 * @param {string} attribute
 * @returns {Buffer}
 */
function linked(tag, attribute) {
  return readFileSync(join(folder, tag.match(new RegExp(` ${attribute}="?([^" >]+)`))?.[1] ?? attribute));
}

/** @param {string} page */
function singleFile(page) {
  /** @type {string[]} */
  const hashes = [];
  let wasm = "";
  /** @type {(file: Buffer, attributes?: string) => string} */
  const script = (file, attributes = "") => {
    const source = file.toString().replaceAll("\r", "").replaceAll("</script", "<\\/script");
    hashes.push(`'sha256-${createHash("sha256").update(source).digest("base64")}'`);
    return `<script${attributes}>${source}</script>`;
  };
  /** @param {string} tag */
  const inline = (tag) => {
    if (!tag.includes("data-wasm")) return script(linked(tag, "src"));
    const input = linked(tag, "data-wasm");
    wasm = execFileSync("xz", ["-6e", "--check=crc32", "--threads=1"], { input, maxBuffer: Infinity }).toString(
      "base64",
    );
    return script(readFileSync(unpacker)) + script(linked(tag, "src"), ' id="bindings"');
  };
  return edited(page, [
    [/<script[^>]* src=[^>]*><\/script>/g, inline],
    [/script-src 'self'/, () => `script-src ${hashes.join(" ")}`],
    [/ connect-src 'self'; manifest-src 'self';/, () => ""],
    [/(worker|style|img)-src 'self'/g, (directive) => directive.replace(" 'self'", "")],
    [/<\/body>\s*<\/html>\s*$/, (end) => `<script id="wasm" type="application/octet-stream">${wasm}</script>${end}`],
  ]);
}

/** @param {string} page */
function makeApp(page) {
  const link = '<link rel="manifest" href="manifest.webmanifest">';
  writeFileSync(join(folder, "index.html"), edited(page, [[/<\/title>/, (end) => end + link]]));
  for (const name of ["manifest.webmanifest", "icon.svg"]) copyFileSync(join(app, name), join(folder, name));
  const names = readdirSync(folder).filter((name) => !name.startsWith("."));
  const digest = names.reduce((hash, name) => hash.update(readFileSync(join(folder, name))), createHash("sha256"));
  const files = names.map((name) => (name === "index.html" ? "./" : name));
  const release = JSON.stringify({ version: digest.digest("hex").slice(0, 16), files });
  const program = readFileSync(join(app, "service-worker.js"), "utf8");
  writeFileSync(join(folder, "service-worker.js"), `const RELEASE = ${release};\n${program}`);
}

const page = readFileSync(join(folder, "index.html"), "utf8");
makeApp(page);
// Last, so that a visit does not download it too.
writeFileSync(join(folder, "elugram.html"), singleFile(page));
