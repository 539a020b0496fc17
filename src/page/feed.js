// Keeps a view up to date by the daemon's events, and says so when it cannot.
import { pause, send } from "./api.js";
import { fill } from "./dom.js";
import { shortTime } from "./session.js";

/** @typedef {import("./types.js").FeedEvent} FeedEvent */

const RETRY_MS = 1000;
// The daemon sends a comment every 15 s.
const SILENCE_MS = 20000;

/** @type {Set<unknown>} */
const troubles = new Set();
let lostAt = 0;

/** @type {(source: unknown, isLost: boolean) => void} */
const noteContact = (source, isLost) => {
  lostAt = troubles.size ? lostAt : Date.now();
  troubles[isLost ? "add" : "delete"](source);
  const text = troubles.size ? `No contact with the daemon since ${shortTime(lostAt)}.` : "";
  fill("#lost", text);
  document.body.classList.toggle("stale", Boolean(text));
};

addEventListener("contact", (event) => {
  const { source, isLost } = /** @type {CustomEvent} */ (event).detail;
  noteContact(source, isLost);
});

/**
 * Gives a function that asks for a refresh. Many calls make few refreshes, the last always after
 * the last call; and one that fails is tried again.
 * @param {() => Promise<unknown>} refresh
 * @param {number} restMs
 */
export function throttle(refresh, restMs) {
  let isWanted = false;
  let isRunning = false;
  return async () => {
    isWanted = true;
    if (isRunning) {
      return;
    }
    isRunning = true;
    while (isWanted) {
      isWanted = false;
      const hasFailed = await refresh().then(
        () => false,
        () => true,
      );
      noteContact(refresh.name, hasFailed);
      isWanted ||= hasFailed;
      await pause(hasFailed ? RETRY_MS : restMs);
    }
    isRunning = false;
  };
}

/**
 * EventSource cannot send a token, so this reads the stream itself.
 * @param {AbortController} stop
 * @param {(event?: FeedEvent) => void} onNews
 */
async function readStream(stop, onNews) {
  let timer = setTimeout(() => stop.abort(), SILENCE_MS);
  const options = { accept: "text/event-stream", signal: stop.signal };
  const { body } = await send("GET", "v1/events?after=now", options);
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
  noteContact("feed", false);
  onNews();
  for (let rest = "", piece; (piece = await reader?.read()) && !piece.done; ) {
    clearTimeout(timer);
    timer = setTimeout(() => stop.abort(), SILENCE_MS);
    const lines = (rest + piece.value).split("\n");
    rest = lines.pop() ?? "";
    for (const line of lines.filter((text) => text.startsWith("data: "))) {
      onNews(JSON.parse(line.slice("data: ".length)));
    }
  }
}

/**
 * Calls onNews with each event; and with none whenever some may have been missed. A hidden tab lets
 * its stream go, since a browser has only six connections to a host.
 * @param {(event?: FeedEvent) => void} onNews
 */
export async function follow(onNews) {
  let stop = new AbortController();
  document.addEventListener("visibilitychange", () => document.hidden && stop.abort());
  for (;;) {
    stop = new AbortController();
    if (!document.hidden) {
      await readStream(stop, onNews).catch(() => noteContact("feed", !document.hidden));
    }
    await pause(RETRY_MS);
  }
}
