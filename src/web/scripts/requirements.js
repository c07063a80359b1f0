// Says what is needed in a browser that cannot run the page. It is written in ES5, so that any browser can read it.
/* exported isBrowserFit */
"use strict";

var isBrowserFit = (function () {
  var BROWSERS = "Chrome or Edge 108, Firefox 121 or Safari 16.4";
  /** The smallest module that uses a vector instruction, as the engine does. */
  var WITH_SIMD = [0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 8, 1, 6, 0, 65, 0, 253, 15, 11];

  function lack() {
    var isRecent = typeof CSS === "object" && CSS.supports("selector(:has(a))") && CSS.supports("height: 1dvh");
    if (isRecent && typeof WebAssembly !== "object") {
      return (
        "Elugram needs WebAssembly, which is switched off in this browser. A strict security or lockdown mode does " +
        "that. Allow it for this page, ask whoever manages this computer, or use another browser."
      );
    }
    if (!isRecent || !WebAssembly.validate(new Uint8Array(WITH_SIMD))) {
      return "This browser is too old for Elugram, which needs " + BROWSERS + ", or a later one.";
    }
    return "";
  }

  var message = lack();
  document.addEventListener("DOMContentLoaded", function () {
    var line = document.getElementById("loading");
    if (!message || !line) return;
    line.setAttribute("role", "alert");
    line.textContent = message;
  });
  return !message;
})();
