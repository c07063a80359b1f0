// Finds the files in what was dropped, to any depth. Browsers have two interfaces for that: the
// older one fails in Chromium on a page opened from disk, and only Chromium has the newer one.
/* exported droppedFiles */
"use strict";

/**
 * Gives a dropped file the path that a chosen folder's files have.
 * @param {File} file
 * @param {string} path
 */
function withPath(file, path) {
  return Object.defineProperty(file, "webkitRelativePath", { value: path });
}

/**
 * @param {FileSystemHandle} handle
 * @param {string} folder
 * @returns {Promise<File[]>}
 */
async function filesOfHandle(handle, folder = "") {
  const path = folder + handle.name;
  if (handle instanceof FileSystemFileHandle) return [withPath(await handle.getFile(), path)];
  const files = [];
  for await (const child of /** @type {FileSystemDirectoryHandle} */ (handle).values())
    files.push(...(await filesOfHandle(child, `${path}/`)));
  return files;
}

/**
 * @param {FileSystemEntry} entry
 * @returns {Promise<File[]>}
 */
async function filesOfEntry(entry) {
  if (entry.isFile) {
    const file = await new Promise((found, failed) => /** @type {FileSystemFileEntry} */ (entry).file(found, failed));
    return [withPath(file, entry.fullPath)];
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  const files = [];
  // A reader hands over a hundred entries at a time, and then none.
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const batch = await new Promise((found, failed) => reader.readEntries(found, failed));
    if (batch.length === 0) return files;
    for (const child of batch) files.push(...(await filesOfEntry(child)));
  }
}

/**
 * It must be called during the drop, after which the items are gone.
 * @param {DataTransfer} transfer
 * @returns {Promise<(File | string)[]>} The files, and the names of folders that could not be read.
 */
async function droppedFiles(transfer) {
  /** @param {DataTransferItem} item */
  const contents = async (item) => {
    const entry = item.webkitGetAsEntry();
    if (!entry?.isDirectory) return item.getAsFile() ?? [];
    const handle = item.getAsFileSystemHandle?.().catch(() => null);
    return filesOfEntry(entry)
      .catch(async () => filesOfHandle((await handle) ?? (await Promise.reject())))
      .catch(() => entry.name);
  };
  return (await Promise.all(Array.from(transfer.items, contents))).flat();
}
