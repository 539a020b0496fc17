// What outlasts a reload. Each thing has a key of its own, so two tabs never undo each other's.

const START = "smartlabeld-";

/** @type {(key: string) => any} */
export const recall = (key) => JSON.parse(localStorage.getItem(START + key) ?? "null");

/** @type {(key: string, value: unknown) => void} */
export const keep = (key, value) => {
  localStorage.setItem(START + key, JSON.stringify(value));
  dispatchEvent(new Event("storage"));
};

/** @type {(key: string) => void} */
export const forget = (key) => {
  localStorage.removeItem(START + key);
  dispatchEvent(new Event("storage"));
};

/**
 * All whose keys start so, in the order of their keys.
 * @type {(start: string) => any[]}
 */
export const recallAll = (start) =>
  Object.keys(localStorage)
    .filter((key) => key.startsWith(START + start))
    .sort()
    .map((key) => recall(key.slice(START.length)))
    .filter(Boolean);

/**
 * Also for a change in another tab.
 * @type {(listener: () => void) => void}
 */
export const onKept = (listener) => addEventListener("storage", listener);
