// Ways out of the page: files, the clipboard and pictures.
/* exported download, copyText, rasterise */
"use strict";

/**
 * @param {string} name
 * @param {BlobPart} content
 */
function download(name, content) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * @param {string} text
 * @returns {Promise<boolean>} Whether the browser allowed it.
 */
async function copyText(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // A page on plain http has only the older way.
    /** @param {ClipboardEvent} event */
    const fill = (event) => (event.preventDefault(), event.clipboardData?.setData("text/plain", text));
    document.addEventListener("copy", fill);
    const isCopied = document.execCommand("copy");
    document.removeEventListener("copy", fill);
    return isCopied;
  }
}

/**
 * @param {string} url Of an SVG image.
 * @param {number} width In pixels.
 * @param {number} height
 * @returns {Promise<Uint8Array>} A PNG file.
 */
async function rasterise(url, width, height) {
  const image = Object.assign(new Image(), { src: url });
  await image.decode();
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const context = canvas.getContext("2d");
  if (context) {
    context.fillStyle = "#fff";
    context.fillRect(0, 0, width, height);
    context.drawImage(image, 0, 0, width, height);
  }
  /** @type {Blob} */
  const blob = await new Promise((made, failed) => canvas.toBlob((blob) => (blob ? made(blob) : failed())));
  return new Uint8Array(await blob.arrayBuffer());
}
