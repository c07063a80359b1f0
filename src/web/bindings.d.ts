/** What wasm-bindgen's `no-modules` output defines for the exports of `main.rs`. */
declare const wasm_bindgen: {
  (options: { module_or_path: WebAssembly.Module }): Promise<unknown>;
  showPage(worker: Worker): void;
  answer(job: unknown): unknown;
};

interface DataTransferItem {
  /** Chromium only. */
  getAsFileSystemHandle?(): Promise<FileSystemHandle | null>;
}
