/** What wasm-bindgen's `no-modules` output defines for the exports of `main.rs`. */
declare const wasm_bindgen: {
  (options: { module_or_path: WebAssembly.Module }): Promise<unknown>;
  showPage(fragment: string, project?: string, problem?: string): void;
  refusalOfLink(fragment: string): string | undefined;
  reportToPrint(): string | undefined;
  notify(subject: string, text: string): void;
  acceptAnswer(lane: number, answer: unknown): void;
  acceptLoss(lane: number, cause: string): void;
  answer(job: unknown): unknown;
};

interface DataTransferItem {
  /** Chromium only. */
  getAsFileSystemHandle?(): Promise<FileSystemHandle | null>;
}

interface Window {
  /** Only in the single file, into which `scripts/lib/pack.js` puts it. */
  "xz-decompress": { XzReadableStream: new (packed: ReadableStream) => ReadableStream };
}
