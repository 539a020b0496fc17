// A printer's state and what it asks of people, as the line and the line lead both see them.
import { ask, labelPath, printerPath } from "./api.js";
import { button, buttonRow } from "./buttons.js";
import { make } from "./dom.js";
import { labelPicture } from "./picture.js";
import { may, shortTime } from "./session.js";
import { counted, describeState, REASONS, weightOf } from "./words.js";

/**
 * @typedef {import("./types.js").Printer} Printer
 * @typedef {import("./types.js").Reason} Reason
 */

const RESUMED_BY_ADMIN = ["operator_pause", "cannot_print", "no_replacement"];
const OUTCOMES = {
  printed: "It came out",
  replace: "Print a new one",
  discard: "Go on without it",
};

/**
 * Green only if nothing is left for anybody to do.
 * @param {Printer} printer
 * @returns {{tone: string, word: string, reason: string, advice: string}}
 */
export function summarise(printer) {
  const isWell = ["ready", "printing"].includes(printer.state);
  const [first] = [...printer.reasons, ...printer.warnings];
  const [reason, advice = ""] = first ? (REASONS[first.code] ?? [first.message]) : [""];
  if (!isWell) {
    return {
      tone: "bad",
      word: printer.state === "offline" ? "Offline" : "Stopped",
      reason,
      advice,
    };
  }
  const word = printer.waiting ? "Printing" : "Ready";
  if (printer.to_discard_total) {
    const duty = `Throw away ${counted(printer.to_discard_total, "label")}`;
    return { tone: "warning", word, reason: duty, advice: reason };
  }
  return { tone: printer.warnings.length ? "warning" : "good", word, reason, advice };
}

/**
 * None unless this role can release one of its holds so.
 * @param {Printer} printer
 */
export function resumeButton(printer) {
  const can = (/** @type {Reason} */ { code }) =>
    code === "too_many_voids" ? may("print") : RESUMED_BY_ADMIN.includes(code) && may("admin");
  const act = () => ask("POST", `${printerPath(printer.name)}/resume`);
  return (
    printer.configured &&
    printer.reasons.some(can) &&
    button("Resume", { key: printer.name, isMain: true, act })
  );
}

/**
 * The label that a printer's hold asks about, if any.
 * @param {Printer} printer
 * @returns {{job: string, number: number}[]}
 */
export const doubtsOf = (printer) =>
  printer.reasons
    .filter((reason) => reason.code === "unknown_label")
    .map((reason) => ({ job: reason.job ?? "", number: reason.label ?? 0 }));

/** @param {{job: string, number: number, serial?: ?string}} label */
export function viewDoubt(label) {
  const path = `${labelPath(label)}/resolve`;
  const answers = Object.entries(OUTCOMES).map(([outcome, title]) =>
    button(title, { key: path, isMain: true, act: () => ask("POST", path, { outcome }) }),
  );
  return make(
    "div",
    { class: "card bad doubt" },
    make("p", { class: "loud" }, "Did this label come out?"),
    label.serial && make("p", { class: "serial" }, label.serial),
    labelPicture(label.job, label.number),
    may("print") && buttonRow(...answers),
  );
}

/** @param {import("./types.js").Label} label */
export function viewDiscard(label) {
  const serial = label.serial ?? label.sscc ?? label.hri;
  const facts = [weightOf(label), label.copy_of ? "a copy" : describeState(label)];
  const act = () => ask("POST", `${labelPath(label)}/discarded`);
  return make(
    "div",
    { class: "card warning discard" },
    make("p", { class: "loud" }, "Throw away"),
    make("p", { class: "serial" }, serial),
    make(
      "div",
      { class: "row" },
      labelPicture(label.job, label.number),
      make(
        "div",
        {},
        make("p", {}, facts.filter(Boolean).join(", ")),
        make("p", { class: "quiet" }, `The one of ${shortTime(label.changed ?? label.created)}`),
        may("print") && button("Thrown away", { key: labelPath(label), name: serial, act }),
      ),
    ),
  );
}
