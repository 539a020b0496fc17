// Errors and warnings. Each stays, also through a reload, until somebody dismisses it.
import { isSamePrinter } from "./api.js";
import { homeOfFocus, make, part, showItems } from "./dom.js";
import { forget, keep, onKept, recallAll } from "./kept.js";
import { shortTime } from "./session.js";

/**
 * @typedef {{title: string, text: string, detail?: string, isWarning?: boolean,
 *   printer?: string}} Notice
 */

/**
 * One with the same key takes the other's place.
 * @type {(notice: Notice, key?: string) => void}
 */
export const raise = (notice, key = `${notice.title} ${notice.text}`) =>
  keep(`notice:${key}`, { ...notice, key, time: Date.now() });

/** @type {(notice: Notice & {key: string, time: number}) => HTMLElement} */
const viewNotice = (notice) => {
  const dismiss = make("button", { type: "button", "data-key": notice.key }, "Dismiss");
  dismiss.addEventListener("click", (event) => {
    // The second click of a double click would land on the next notice.
    if (event.detail < 2) {
      forget(`notice:${notice.key}`);
      homeOfFocus()?.focus();
    }
  });
  return make(
    "div",
    { class: `card notice ${notice.isWarning ? "warning" : "bad"}` },
    make("p", { class: "loud" }, notice.title),
    make("p", {}, notice.text),
    notice.detail &&
      make("details", {}, make("summary", {}, "Details"), make("p", {}, notice.detail)),
    make(
      "div",
      { class: "row" },
      make("span", { class: "quiet" }, shortTime(notice.time)),
      dismiss,
    ),
  );
};

/**
 * Newest first.
 * @param {string} [printer] leaves out those of other lines
 */
export const noticesOf = (printer) =>
  recallAll("notice:")
    .filter((notice) => !printer || !notice.printer || isSamePrinter(notice.printer, printer))
    .sort((one, other) => other.time - one.time);

/** @param {string} [printer] */
export function showNotices(printer) {
  const show = () => showItems(part("#notices"), noticesOf(printer), viewNotice);
  onKept(show);
  show();
}
