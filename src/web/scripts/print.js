// The browser's own Print. While it lasts, the report stands in place of the page.
"use strict";

addEventListener("beforeprint", () => {
  if (!document.querySelector(".app")) return;
  // A field that is still being typed in takes effect first.
  if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
  const html = wasm_bindgen.reportToPrint();
  if (!html) return;

  const report = new DOMParser().parseFromString(html, "text/html");
  const ownSheets = [...document.styleSheets];
  const ownTitle = document.title;
  const hider = Object.assign(document.createElement("style"), {
    textContent: ":root { color-scheme: only light; } body > :not(article) { display: none; }",
  });
  const parts = [...report.querySelectorAll("head > style, article"), hider];
  for (const sheet of ownSheets) sheet.disabled = true;
  document.title = report.title;
  document.body.append(...parts);

  const restore = () => {
    for (const part of parts) part.remove();
    for (const sheet of ownSheets) sheet.disabled = false;
    document.title = ownTitle;
  };
  addEventListener("afterprint", restore, { once: true });
});
