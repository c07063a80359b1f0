// The workers that run the engine, one for each lane. One that dies is reported, and replaced at its next job.
/* exported engines */
"use strict";

const engines = (() => {
  /** A worker that was shut down tells no one. It is taken for dead if it does not confirm a job in this many ms. */
  const SILENCE = 6000;
  /** The helpers of a batch give their memory back after this many ms without work. */
  const IDLE = 5000;

  /** @type {Map<number, { worker: Worker, timer?: ReturnType<typeof setTimeout> }>} */
  const lanes = new Map();
  /** @type {{ program: string, module: WebAssembly.Module }} */
  let parts;

  /** The worker's whole program. It runs after the bindings, and sees nothing else of this file. */
  function serveJobs() {
    /** @param {unknown} cause */
    const fail = (cause) => postMessage({ failure: String(cause) });
    Object.assign(self, { reportFailure: fail });
    /** @type {Promise<unknown>} */
    let started;
    onmessage = ({ data }) => {
      if (data instanceof WebAssembly.Module) return (started = wasm_bindgen({ module_or_path: data }));
      postMessage({});
      return started.then(() => postMessage({ answer: wasm_bindgen.answer(data) })).catch(fail);
    };
  }

  /** @type {(lane: number, cause?: string) => void} */
  function stop(lane, cause) {
    const own = lanes.get(lane);
    if (!own) return;
    clearTimeout(own.timer);
    own.worker.onmessage = own.worker.onerror = own.worker.onmessageerror = null;
    own.worker.terminate();
    lanes.delete(lane);
    if (cause) wasm_bindgen.acceptLoss(lane, cause);
  }

  /** @param {number} lane */
  function start(lane) {
    /** @type {NonNullable<ReturnType<typeof lanes.get>>} */
    const own = { worker: new Worker(parts.program) };
    own.worker.onerror = (event) => (event.preventDefault(), stop(lane, event.message || "it could not start"));
    own.worker.onmessageerror = () => stop(lane, "its answer was lost");
    own.worker.onmessage = ({ data }) => {
      clearTimeout(own.timer);
      if (data.failure) stop(lane, data.failure);
      if (!data.answer) return;
      if (lane > 0) own.timer = setTimeout(stop, IDLE, lane);
      wasm_bindgen.acceptAnswer(lane, data.answer);
    };
    own.worker.postMessage(parts.module);
    lanes.set(lane, own);
    return own;
  }

  return {
    /**
     * @param {string} bindings
     * @param {WebAssembly.Module} module
     */
    prepare(bindings, module) {
      const program = new Blob([bindings, `\n(${serveJobs})();`], { type: "text/javascript" });
      parts = { program: URL.createObjectURL(program), module };
      start(0);
    },

    /**
     * @param {number} lane
     * @param {unknown} job
     */
    send(lane, job) {
      const own = lanes.get(lane) ?? start(lane);
      clearTimeout(own.timer);
      own.worker.postMessage(job);
      // In two steps, so that a confirmation that waited behind a long task is heard first.
      const giveUp = () => (own.timer = setTimeout(stop, SILENCE / 2, lane, "it no longer answers"));
      own.timer = setTimeout(giveUp, SILENCE / 2);
    },
  };
})();
