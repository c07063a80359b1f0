// Autosave. Each tab writes to a slot of its own, which it remembers over a reload and holds a lock on.
// A link gets another slot than the plain address, so that it never displaces the receiver's work.
/* global database, download */
/* exported keeper */
"use strict";

const keeper = (() => {
  const UNWRITTEN = "elugram-unwritten";
  /** A page that is being reloaded takes a moment to give up its lock. */
  const RELEASE = 1000;

  const newId = () => crypto.getRandomValues(new BigUint64Array(1))[0].toString(36);
  let slot = { id: newId(), token: /** @type {string | undefined} */ (undefined), generation: 0, fragment: "" };
  /** @type {Work | undefined} */
  let latest;
  /** @type {Map<string, string>} */
  let texts = new Map();
  /** Why the last write failed, if it did. */
  let writing = Promise.resolve("");
  let isAtRisk = false;
  let hasAskedToPersist = false;
  let release = () => {};

  /**
   * What this tab remembers over a reload. Where that is blocked, it remembers nothing.
   * @param {string} key
   * @param {string | null} [value] To be stored; null removes it.
   */
  function session(key, value) {
    try {
      if (value !== undefined) sessionStorage.removeItem(key);
      if (value) sessionStorage.setItem(key, value);
      return sessionStorage.getItem(key);
    } catch {
      return null;
    }
  }

  /**
   * @param {string} id
   * @param {number} patience In ms.
   * @returns {Promise<boolean | undefined>} Whether this tab got it; undefined where there are no locks.
   */
  const lock = (id, patience) =>
    new Promise((resolve) => {
      const options = patience ? { signal: AbortSignal.timeout(patience) } : { ifAvailable: true };
      /** @param {Lock | null} granted */
      const hold = (granted) => {
        resolve(Boolean(granted));
        return granted && new Promise((released) => (release = () => released(null)));
      };
      if (!navigator.locks) resolve(undefined);
      else
        navigator.locks
          .request(`elugram-${id}`, options, hold)
          .catch(() => resolve(options.signal?.aborted ? false : undefined));
    });

  /** @type {(id: string, token?: string) => void} */
  function take(id, token) {
    slot = { ...slot, id, token };
    session(`elugram-slot#${slot.fragment}`, id);
  }

  function takeNew() {
    release();
    take(newId());
    lock(slot.id, 0);
  }

  /** The work to go on with, if any. */
  async function find() {
    const all = await database.list();
    const remembered = session(`elugram-slot#${slot.fragment}`);
    const own = all.find((work) => (remembered ? work.id === remembered : !slot.fragment && !work.isFromLink));
    const isLocked = own && (await lock(own.id, remembered ? RELEASE : 0));
    if (own && (isLocked ?? remembered)) take(own.id, own.token);
    else takeNew();
    // A second tab starts empty, unless it is a duplicate or was asked for this work.
    if (!own || (isLocked === false && !remembered)) return undefined;

    /** @type {Work | null} */
    const unwritten = JSON.parse(session(UNWRITTEN) ?? "null");
    texts = await database.sources([...own.keys, ...(unwritten?.keys ?? [])]);
    const isWhole = unwritten?.id === own.id && unwritten.keys.every((key) => texts.has(key));
    latest = isWhole ? unwritten : own;
    if (isWhole || slot.id !== own.id) queue(latest);
    return latest;
  }

  /** @param {Work} work */
  async function write(work) {
    if (work !== latest) return;
    const held = new Map([...texts].filter(([key]) => work.keys.includes(key)));
    const token = newId();
    // Without locks, a duplicated tab shows itself only by having written here.
    while (!(await database.put({ ...work, id: slot.id, token }, held, slot.token))) takeNew();
    slot.token = token;
    if (work === latest) session(UNWRITTEN, null);
    // Without this, a browser that is short of space may delete the work.
    if (!hasAskedToPersist) navigator.storage?.persist?.().catch(() => {});
    hasAskedToPersist = true;
  }

  function succeed() {
    isAtRisk = false;
    return "";
  }

  /** @param {unknown} error */
  function explain(error) {
    isAtRisk = true;
    const isFull = error instanceof DOMException && error.name === "QuotaExceededError";
    return isFull
      ? "This browser’s storage is full, so your latest changes are not kept. Delete earlier work under Project, or save the project as a file."
      : "This browser does not let Elugram store anything, so closing or reloading the page loses your work. Save the project as a file.";
  }

  /** @param {Work} work */
  function queue(work) {
    writing = writing.then((problem) => (work === latest ? write(work).then(succeed, explain) : problem));
    return writing;
  }

  /** @param {Work} work */
  const asFile = (work) => `${work.project.slice(0, -1)},"sources":${JSON.stringify(Object.fromEntries(texts))}}`;

  /**
   * Loads the page again, at its plain address.
   * @param {string} id
   */
  async function restartWith(id) {
    await writing;
    session("elugram-slot#", id);
    session("elugram-view", null);
    history.replaceState(null, "", location.href.split("#")[0]);
    location.reload();
  }

  addEventListener("beforeunload", (event) => isAtRisk && latest?.gist && event.preventDefault());

  return {
    session,

    /**
     * @param {string} fragment
     * @returns {Promise<{ project?: string, problem?: string }>}
     */
    async begin(fragment) {
      slot.fragment = fragment;
      try {
        const work = await find();
        return { project: work && asFile(work) };
      } catch (error) {
        return { problem: explain(error) };
      }
    },

    /**
     * @param {{ project: string, gist: string, keys: string[], added: [string, string][], generation: number }} state
     *   `added` has the sources that the call before lacked. With another `generation`, the work so far is left as it is.
     * @returns {Promise<string>} Why it is not kept, or nothing.
     */
    keep({ project, gist, keys, added, generation }) {
      const wanted = new Set(keys);
      texts = new Map([...texts, ...added].filter(([key]) => wanted.has(key)));
      if (generation !== slot.generation) {
        [slot.generation, latest] = [generation, undefined];
        writing = writing.finally(takeNew);
      }
      if (latest ? project === latest.project : !gist) return writing;
      const isFromLink = Boolean(slot.fragment);
      latest = { version: 1, id: slot.id, token: "", saved: Date.now(), isFromLink, gist, project, keys };
      // A reload can cut the database's write short, but not this one.
      session(UNWRITTEN, JSON.stringify(latest));
      return queue(latest);
    },

    /** Writes the latest work again, or sees whether storage answers if there is none. */
    retry: () => (latest ? queue(latest) : (writing = database.list().then(succeed, explain))),

    hasWork: () => Boolean(latest?.gist),

    /** Whether a reload would lose nothing. */
    isSafe: async () => !(await writing) && !isAtRisk,

    /** Needs no Wasm, so it works after a panic. */
    saveFile: () => latest && download("elugram-project.json", asFile(latest)),

    /** The work of other visits and tabs. */
    earlier: async () =>
      (await database.list().catch(() => []))
        .filter((work) => work.id !== slot.id && work.gist)
        .map(({ id, gist, saved }) => ({
          id,
          gist,
          saved: new Date(saved).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" }),
        })),

    /** @param {string} [id] Without one, an empty project. */
    open: (id) => restartWith(id ?? newId()),

    /** @param {string} id */
    async remove(id) {
      await database.remove(id).catch(() => {});
      return latest && isAtRisk ? queue(latest) : writing;
    },

    /** Deletes all that Elugram has stored, and starts empty. */
    async clear() {
      latest = undefined;
      await writing;
      await database.remove().catch(() => {});
      try {
        for (const storage of [localStorage, sessionStorage])
          for (const key of Object.keys(storage)) if (key.startsWith("elugram-")) storage.removeItem(key);
      } catch {
        // Blocked storage holds nothing.
      }
      await restartWith(newId());
    },
  };
})();
