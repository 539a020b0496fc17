// A card for each printer, kept up to date.
import { actionButton, reprintButtons } from "./actions.js";
import { describeState, get, jobPath, Refusal, send } from "./api.js";
import { find, localTime, make, say, showPicture } from "./dom.js";

/**
 * @typedef {{code: string, message: string, since: string, detail: ?string, job?: ?string,
 *   label?: ?number}} Reason
 * @typedef {{name: string, state: string, template: string, waiting: number, reasons: Reason[],
 *   warnings: Reason[], last_label: ?import("./api.js").Label}} Printer
 */

/** @type {Record<string, string>} */
const STATES = {
  ready: "Ready",
  printing: "Printing",
  held: "Held",
  not_ready: "Stopped",
  offline: "Offline",
};
const RESUMABLE = ["operator_pause", "too_many_voids", "cannot_print"];
const OUTCOMES = {
  printed: "It came out",
  replace: "Print a new one",
  discard: "Go on without it",
};

/** @type {(printer: Printer) => string} */
const printerPath = (printer) => `v1/printers/${printer.name}`;

/** @type {(printer: Printer, reason: Reason) => HTMLElement[]} */
const holdButtons = (printer, reason) => {
  const buttons = [];
  const job = jobPath(reason.job ?? "");
  if (reason.code === "unknown_label") {
    const path = `${job}/labels/${reason.label}/resolve`;
    for (const [outcome, title] of Object.entries(OUTCOMES)) {
      buttons.push(actionButton(title, { path, body: { outcome }, main: true }));
    }
  }
  if (RESUMABLE.includes(reason.code)) {
    buttons.push(actionButton("Resume", { path: `${printerPath(printer)}/resume`, main: true }));
  }
  if (reason.job) {
    const ask = `Cancel the unsent labels of job ${reason.job}?`;
    buttons.push(actionButton("Cancel job", { method: "DELETE", path: job, ask }));
  }
  return buttons;
};

/** @type {(printer: Printer, reason: Reason) => HTMLElement} */
const viewReason = (printer, reason) => {
  const words = make(
    "div",
    {},
    make("p", {}, make("strong", {}, reason.message)),
    make("p", {}, reason.detail ?? ""),
    make("p", { class: "quiet" }, `Since ${localTime(reason.since)}`),
    make("p", {}, reason.job ? `Label ${reason.label} of job ${reason.job}` : ""),
  );
  const buttons = holdButtons(printer, reason);
  words.append(buttons.length ? make("div", { class: "buttons" }, ...buttons) : "");
  const image = make("img", { alt: "The label in question", hidden: "" });
  if (reason.job) {
    send("GET", `${jobPath(reason.job)}?format=png&label=${reason.label}`)
      .then((response) => response.blob())
      .then((picture) => showPicture(image, picture))
      .catch(() => image.replaceWith("This label cannot be drawn."));
  }
  return make("div", { class: "beside" }, words, image);
};

/** @type {(test: {ok: boolean, printer: string, label: import("./api.js").Label}) => string} */
const describeTest = (test) =>
  `Test of ${test.printer} ${test.ok ? "passed" : "failed"}: ${describeState(test.label)}`;

/** @type {(printer: Printer) => HTMLElement} */
const viewPrinter = (printer) => {
  const last = printer.last_label;
  const path = printerPath(printer);
  return make(
    "article",
    { class: `card ${printer.state}`, "data-printer": printer.name },
    make("h3", {}, printer.name, make("span", { class: "state" }, STATES[printer.state])),
    ...[...printer.reasons, ...printer.warnings].map((reason) => viewReason(printer, reason)),
    make("p", {}, `${printer.waiting} ${printer.waiting === 1 ? "label" : "labels"} waiting`),
    make(
      "p",
      { class: "quiet" },
      last ? `Last: ${last.hri}\n${describeState(last)}` : "No label yet",
    ),
    make(
      "div",
      { class: "buttons" },
      ...(printer.state === "held" ? [] : [actionButton("Pause", { path: `${path}/pause` })]),
      ...(last ? reprintButtons(last) : []),
      actionButton("Test", {
        path: `${path}/test`,
        ask: "Print a test label now?",
        describe: describeTest,
      }),
    ),
  );
};

/** @type {Map<string, {facts: string, card: HTMLElement}>} */
let shown = new Map();

/**
 * Only a card that has changed is built again, and the keyboard's focus stays where it was.
 * @param {Printer[]} printers
 */
function showPrinters(printers) {
  const cards = find("#cards", HTMLElement);
  const before = shown;
  shown = new Map();
  for (const printer of printers) {
    const facts = JSON.stringify(printer);
    const old = before.get(printer.name);
    shown.set(printer.name, old?.facts === facts ? old : { facts, card: viewPrinter(printer) });
  }
  const wanted = [...shown.values()].map((entry) => entry.card);
  if (
    wanted.length &&
    wanted.length === cards.children.length &&
    wanted.every((card) => card.isConnected)
  ) {
    return;
  }
  const focused = document.activeElement?.getAttribute("data-key");
  cards.replaceChildren(...(wanted.length ? wanted : ["The config file names no printer."]));
  [...cards.querySelectorAll("button")].find((button) => button.dataset.key === focused)?.focus();
}

/** @param {(printers: Printer[]) => void} onNews */
export function watchPrinters(onNews) {
  let heard = new Date();
  const refresh = async () => {
    let isLost = false;
    try {
      const { printers } = await get("v1/printers");
      heard = new Date();
      showPrinters(printers);
      onNews(printers);
    } catch (error) {
      isLost = true;
      const cause = error instanceof Refusal ? error.message : "No contact with the daemon";
      say("#lost", `${cause}. What you see is from ${heard.toLocaleTimeString()}.`);
    }
    find("#lost", HTMLElement).hidden = !isLost;
    document.body.classList.toggle("stale", isLost);
  };
  const repeat = () => refresh().then(() => setTimeout(repeat, 1000));
  document.addEventListener("acted", refresh);
  repeat();
}
