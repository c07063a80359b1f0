// Folds the hosted site in a folder into one file there, elugram.html, which opens from disk.
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const folder = process.argv[2];
let page = readFileSync(join(folder, "index.html"), "utf8");

/**
 * Replaces the one match of `pattern` in the page.
 * @param {RegExp} pattern
 * @param {(match: string) => string} replacement
 */
function replace(pattern, replacement) {
  if (!pattern.test(page)) throw new Error(`index.html has no match for ${pattern}`);
  page = page.replace(pattern, replacement);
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

/** @type {string[]} */
const hashes = [];
let wasm = "";
for (const id of ["bindings", "drop", "boot"]) {
  replace(new RegExp(`<script[^>]* id="?${id}\\b[^>]*></script>`), (tag) => {
    const source = linked(tag, "src").toString().replaceAll("\r", "").replaceAll("</script", "<\\/script");
    hashes.push(`'sha256-${createHash("sha256").update(source).digest("base64")}'`);
    if (id === "bindings") wasm = linked(tag, "data-wasm").toString("base64");
    return `<script id="${id}">${source}</script>`;
  });
}
replace(/script-src 'self'/, () => `script-src ${hashes.join(" ")}`);
replace(/ connect-src 'self';/, () => "");
replace(/style-src 'self'/, () => "style-src");
replace(/<\/body>\s*<\/html>\s*$/, (end) => `<script id="wasm" type="application/octet-stream">${wasm}</script>${end}`);
writeFileSync(join(folder, "elugram.html"), page);
