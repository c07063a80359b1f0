// The work that this browser keeps, in IndexedDB. A run's data is stored once, however many projects hold it.
/* exported database */
"use strict";

/**
 * @typedef {object} Work
 * @property {1} version
 * @property {string} id
 * @property {string} token Changes with every write.
 * @property {number} saved In ms since 1970.
 * @property {boolean} isFromLink
 * @property {string} gist Empty if nothing was added or entered.
 * @property {string} project A project file without its sources.
 * @property {string[]} keys Of its sources.
 */

const database = (() => {
  /** Some browsers never answer where storage is blocked. */
  const PATIENCE = 8000;
  /** @type {Promise<IDBDatabase> | undefined} */
  let connection;

  /**
   * @template T
   * @param {IDBRequest<T>} request
   * @returns {Promise<T>}
   */
  const result = (request) =>
    new Promise((resolve, reject) => {
      request.onsuccess = () => resolve(request.result);
      request.onerror = () => reject(request.error);
    });

  async function connect() {
    const request = indexedDB.open("elugram", 1);
    request.onupgradeneeded = () => {
      request.result.createObjectStore("work", { keyPath: "id" });
      request.result.createObjectStore("sources");
    };
    /** @type {Promise<never>} */
    const silence = new Promise((_, reject) => setTimeout(reject, PATIENCE, new Error("no answer")));
    const opened = await Promise.race([result(request), silence]);
    opened.onversionchange = opened.onclose = () => {
      opened.close();
      connection = undefined;
    };
    return opened;
  }

  /**
   * Browsers drop the connection of a page that has slept, at times without a word. A failure on a connection that had
   * been opened is therefore tried once more, on a new one.
   * @template T
   * @param {IDBTransactionMode} mode
   * @param {(work: IDBObjectStore, sources: IDBObjectStore) => Promise<T>} action
   */
  async function transact(mode, action) {
    const opened = await connected();
    try {
      return await transactOn(opened, mode, action);
    } catch (error) {
      if (error instanceof DOMException && error.name === "QuotaExceededError") throw error;
      opened.close();
      connection = undefined;
      return transactOn(await connected(), mode, action);
    }
  }

  function connected() {
    connection ??= connect().catch((error) => {
      connection = undefined;
      throw error;
    });
    return connection;
  }

  /**
   * All of `action` takes effect, or none of it.
   * @template T
   * @param {IDBDatabase} opened
   * @param {IDBTransactionMode} mode
   * @param {(work: IDBObjectStore, sources: IDBObjectStore) => Promise<T>} action
   */
  async function transactOn(opened, mode, action) {
    const transaction = opened.transaction(["work", "sources"], mode);
    /** @type {Promise<DOMException | null>} */
    const ended = new Promise((resolve) => {
      transaction.oncomplete = () => resolve(null);
      transaction.onabort = () => resolve(transaction.error ?? new DOMException("aborted"));
    });
    const outcome = await action(transaction.objectStore("work"), transaction.objectStore("sources")).catch((error) => {
      if (!transaction.error) transaction.abort();
      throw transaction.error ?? error;
    });
    const error = await ended;
    if (error) throw error;
    return outcome;
  }

  /**
   * Deletes the sources that no work holds.
   * @param {IDBObjectStore} work
   * @param {IDBObjectStore} sources
   */
  async function sweep(work, sources) {
    const held = new Set((await result(work.getAll())).flatMap((own) => own.keys));
    for (const key of await result(sources.getAllKeys())) if (!held.has(key)) sources.delete(key);
  }

  return {
    /** @returns {Promise<Work[]>} The latest first. */
    list: () =>
      transact("readonly", async (work) =>
        (await result(work.getAll())).filter((own) => own.version === 1).sort((a, b) => b.saved - a.saved),
      ),

    /**
     * @param {string[]} keys
     * @returns {Promise<Map<string, string>>} Without those that are missing.
     */
    sources: (keys) =>
      transact("readonly", async (_, sources) => {
        const texts = await Promise.all(keys.map((key) => result(sources.get(key))));
        return new Map(keys.flatMap((key, i) => (texts[i] ? [[key, texts[i]]] : [])));
      }),

    /**
     * Writes nothing, and returns false, if the stored work is not the one with `token`.
     * @param {Work} own
     * @param {Map<string, string>} texts
     * @param {string | undefined} token
     */
    put: (own, texts, token) =>
      transact("readwrite", async (work, sources) => {
        /** @type {Work | undefined} */
        const old = await result(work.get(own.id));
        if (old && old.token !== token) return false;
        const stored = new Set(await result(sources.getAllKeys()));
        // One at a time, so that the page responds while hundreds are stored.
        for (const [key, text] of texts) if (!stored.has(key)) await result(sources.put(text, key));
        work.put(own);
        if (old?.keys.some((key) => !texts.has(key))) await sweep(work, sources);
        return true;
      }),

    /** @param {string} [id] Without one, everything goes. */
    remove: (id) =>
      transact("readwrite", (work, sources) => {
        if (id) work.delete(id);
        else work.clear();
        return sweep(work, sources);
      }),
  };
})();
