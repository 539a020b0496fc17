// The line's pallet. Closing one starts the next at once, so the scale need not wait; the old one
// closes when its labels have printed.
import {
  ask,
  get,
  jobPath,
  orNull,
  palletPath,
  pause,
  persist,
  printerPath,
  Refusal,
} from "./api.js";
import { button, buttonRow } from "./buttons.js";
import { make, part, showItems } from "./dom.js";
import { forget, keep, recall, recallAll } from "./kept.js";
import { raise } from "./notices.js";
import { parcels } from "./outbox.js";
import { may, plantTime } from "./session.js";
import { summarise } from "./status.js";
import { describeAmount, describeError, describeFault, detailOf } from "./words.js";

/**
 * @typedef {import("./types.js").Pallet} Pallet
 * @typedef {import("./types.js").Printer} Printer
 * @typedef {{id: string, line: string, printer: string, hasFailed?: boolean}} Closing
 */

let line = "";
/** @type {Printer[]} */
let printers = [];
let lastClosed = "";
/** @type {?{job: string, printer: string, trouble?: string}} A closed pallet's label, until it is out. */
let awaited = null;

const CLOSING_REST_MS = 2000;

/** @type {(printer: ?string) => boolean} */
export const isAwaitedAt = (printer) => awaited?.printer === printer;

/**
 * "" while the line packs no pallets.
 * @returns {string}
 */
export const currentPallet = () => recall(`pallet:${line}`) ?? "";

function startNext() {
  const [salt] = crypto.getRandomValues(new Uint16Array(1));
  const time = plantTime(Date.now()).slice(2).replace(/[-:]/g, "").replace(" ", "-");
  keep(`pallet:${line}`, `${line}-${time}-${(salt % 36 ** 2).toString(36)}`);
}

/** @returns {string} */
const labelPrinter = () =>
  [
    recall(`pallet-printer:${line}`),
    printers.find((p) => p.template?.includes("pallet"))?.name,
  ].find((name) => printers.some((printer) => printer.name === name)) ?? line;

/** @type {(id: string) => boolean} */
const hasParcels = (id) =>
  parcels().some((parcel) => parcel.job.pallet === id) ||
  recallAll("entry:").some((entry) => entry.pallet === id);

/** @param {Closing} closing */
async function tryToClose(closing) {
  const key = `closing:${closing.id}`;
  try {
    /** @type {Pallet & {job: string, warnings: import("./types.js").Fault[]}} */
    const pallet = await ask("POST", `${palletPath(closing.id)}/close`, {
      printer: closing.printer,
    });
    lastClosed = `Closed: ${describeAmount(pallet)}. Its label goes to ${closing.printer}.`;
    awaited = { job: pallet.job, printer: closing.printer };
    for (const warning of pallet.warnings) {
      const notice = { title: "Check the pallet's label", text: describeFault(warning) };
      raise({ ...notice, detail: warning.message, isWarning: true, printer: closing.line });
    }
    forget(key);
  } catch (error) {
    if (!(error instanceof Refusal) || error.status >= 500) {
      throw error;
    }
    const code = error.faults[0].code;
    if (["not_found", "pallet_empty", "pallet_broken"].includes(code)) {
      lastClosed = "The last pallet had no case, so it got no label.";
      forget(key);
    } else if (code !== "unfinished") {
      const notice = { title: "The pallet is not closed", text: describeError(error) };
      raise({ ...notice, detail: detailOf(error), printer: closing.line }, key);
      keep(key, { ...closing, hasFailed: true });
    }
  }
}

/** @param {Closing} closing */
function viewClosing(closing) {
  const again = () =>
    keep(`closing:${closing.id}`, { ...closing, printer: labelPrinter(), hasFailed: false });
  return closing.hasFailed
    ? make(
        "div",
        { class: "row" },
        `${closing.id} is not closed.`,
        button("Try again", { act: again }),
      )
    : make(
        "p",
        {},
        "The last pallet closes once all its labels have printed and are known to be out.",
      );
}

function viewPrinterChoice() {
  const options = printers.map(
    ({ name }) => new Option(name, name, false, name === labelPrinter()),
  );
  const choice = make("select", {}, ...options);
  choice.addEventListener("change", () => {
    keep(`pallet-printer:${line}`, choice.value);
    dispatchEvent(new Event("acted"));
  });
  return make("label", {}, "Its label at", choice);
}

/** @param {{id: string, printer: string, isEmpty: boolean}} pallet */
function viewButtons({ id, printer, isEmpty }) {
  if (!id) {
    return buttonRow(button("Start a pallet", { act: startNext }));
  }
  const close = () => {
    // The question may have stood for a while.
    if (currentPallet() === id) {
      keep(`closing:${id}`, { id, line, printer });
      startNext();
    }
  };
  return buttonRow(
    printers.length > 1 && viewPrinterChoice(),
    isEmpty
      ? button("No pallets", { act: () => keep(`pallet:${line}`, "") })
      : button("Close pallet", {
          isMain: true,
          question: `Close the pallet, and print its label at ${printer}?`,
          act: close,
        }),
  );
}

/** @param {?Pallet} pallet */
function show(pallet) {
  const id = currentPallet();
  const waiting = pallet?.waiting ? `, and ${pallet.waiting} to print` : "";
  const amount = pallet ? describeAmount(pallet) + waiting : "empty";
  const isEmpty = !pallet?.cases && !pallet?.waiting && !hasParcels(id);
  /** @type {Closing[]} */
  const closings = recallAll("closing:").filter((closing) => closing.line === line);
  const rows = [
    { title: id ? `Pallet: ${amount}` : "No pallet", id },
    ...closings.map((closing) => ({ closing })),
    ...(awaited?.trouble ? [{ note: awaited.trouble, tone: "error" }] : []),
    ...(lastClosed && !closings.length && isEmpty ? [{ note: lastClosed, tone: "" }] : []),
    ...(may("print") ? [{ buttons: { id, printer: labelPrinter(), isEmpty } }] : []),
  ];
  showItems(part("#pallet"), rows, (row) => {
    if ("title" in row) {
      return make("h2", {}, row.title, make("small", { class: "quiet" }, row.id));
    }
    if ("note" in row) {
      return make("p", { class: row.tone ?? "" }, row.note);
    }
    return "closing" in row ? viewClosing(row.closing) : viewButtons(row.buttons);
  });
}

/** @returns {Closing[]} */
const dueClosings = () =>
  (may("print") ? recallAll("closing:") : []).filter((closing) => !closing.hasFailed);

async function closeDue() {
  for (const closing of dueClosings()) {
    if ((!line || closing.line === line) && !hasParcels(closing.id)) {
      await tryToClose(closing);
    }
  }
}

/** For the other views, so that leaving the line holds no pallet back. */
export async function finishClosings() {
  while (dueClosings().length) {
    await persist(closeDue);
    await pause(CLOSING_REST_MS);
  }
}

async function followLabel() {
  const label = awaited;
  if (!label) {
    return;
  }
  const { state } = await get(jobPath(label.job));
  const { tone, reason } = summarise(await get(printerPath(label.printer)));
  label.trouble = tone === "bad" ? `The pallet's label waits at ${label.printer}: ${reason}` : "";
  awaited = ["done", "failed", "cancelled"].includes(state) ? null : label;
}

export async function refreshPallet() {
  await closeDue();
  await followLabel();
  const id = currentPallet();
  /** @type {?Pallet} */
  const pallet = id ? await get(palletPath(id)).catch(orNull(404)) : null;
  if (pallet && pallet.state !== "open" && id === currentPallet()) {
    startNext();
  }
  show(id === currentPallet() ? pallet : null);
}

/**
 * A tablet that is new to the line goes on with the pallet that another has left open.
 * @param {string} name of the line's printer
 */
export async function startPallet(name) {
  line = name;
  printers = (await get("v1/printers")).printers.filter((/** @type {Printer} */ p) => p.configured);
  if (recall(`pallet:${line}`) === null) {
    /** @type {{pallets: Pallet[]}} */
    const { pallets } = await get("v1/pallets", { state: "open" });
    const isOurs = (/** @type {Pallet} */ { id }) => id.replace(/-\d{6}-\d{6}-\w+$/, "") === line;
    const open = pallets.find((pallet) => pallet.id !== line && isOurs(pallet));
    if (open) {
      keep(`pallet:${line}`, open.id);
    }
  }
}
