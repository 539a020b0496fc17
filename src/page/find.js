// The scan box and the recall search.
import { reprintButtons } from "./actions.js";
import { describeState, explain, get, send } from "./api.js";
import { find, localTime, make, say, valuesOf } from "./dom.js";

/** @type {Record<string, string>} */
const TITLES = {
  "00": "SSCC",
  "01": "GTIN",
  "02": "Content",
  10: "Lot",
  11: "Produced on",
  13: "Packed on",
  15: "Best before",
  16: "Sell by",
  17: "Use by",
  21: "Serial",
  37: "Count",
  90: "Sequence",
};

const rows = find("#found tbody", HTMLElement);
const more = find("#more", HTMLButtonElement);
const meaning = find("#meaning", HTMLElement);

/** @type {(entry: [string, string]) => [string, string]} */
const explainElement = ([ai, value]) => {
  if (/^3[12]0\d$/.test(ai)) {
    const decimals = Number(ai[3]);
    return [
      `(${ai}) Net weight`,
      `${(Number(value) / 10 ** decimals).toFixed(decimals)} ${ai[1] === "1" ? "kg" : "lb"}`,
    ];
  }
  const date = value.replace(/^(..)(..)(..)$/, "20$1-$2-$3").replace(/-00$/, "");
  return [`(${ai}) ${TITLES[ai] ?? ""}`, /^1[13567]$/.test(ai) ? date : value];
};

/** @type {(label: import("./api.js").Label) => HTMLElement} */
const viewLabel = (label) => {
  const cells = [
    localTime(label.created),
    `${label.job}, label ${label.number}`,
    label.hri,
    label.serial ?? "",
    describeState(label),
  ];
  return make(
    "tr",
    {},
    ...cells.map((text) => make("td", {}, text)),
    make("td", {}, ...reprintButtons(label, "#found-count")),
  );
};

/** @param {Record<string, string>} query */
async function search(query) {
  const page = await get(`v1/labels?${new URLSearchParams(query)}`);
  rows.append(...page.labels.map(viewLabel));
  const count = rows.children.length;
  say(
    "#found-count",
    `${count || "No"} ${count === 1 ? "label" : "labels"} ${page.next ? "so far; there are more" : "on record here"}.`,
  );
  find("#found", HTMLElement).hidden = !count;
  more.hidden = !page.next;
  more.onclick = () => {
    more.hidden = true;
    search({ ...query, next: page.next }).catch((error) => say("#find-error", explain(error)));
  };
}

/** @param {Record<string, string>} values */
async function lookUp({ input }) {
  const read = await (await send("POST", "v1/translate", { input })).json();
  /** @type {Record<string, string>} */
  const facts = { ...read.ai, ...read.attributes };
  const lines = Object.entries(facts).sort().map(explainElement);
  if (read.epc && read.form !== "element_string" && read.form !== "digital_link") {
    lines.push(["Tag", `${read.epc.scheme ?? ""} ${read.epc.uri ?? ""}`]);
  }
  if (read.tid) {
    lines.push([
      "Chip",
      `${read.tid.maker ?? read.tid.maker_id} ${read.tid.model ?? read.tid.model_id}`,
    ]);
  }
  meaning.append(
    ...lines.flatMap(([title, text]) => [make("dt", {}, title), make("dd", {}, text)]),
  );
  const gtin = facts["01"] ?? facts["02"] ?? "";
  if (facts["00"] || (facts["01"] && facts["21"]) || (read.epc && read.element_string)) {
    await search({ epc: input });
  } else if (gtin || facts["10"]) {
    const date = ["17", "16", "15", "13", "11"].map((ai) => facts[ai]).find(Boolean) ?? "";
    await search({ gtin, lot: facts["10"] ?? "", date });
  }
}

/**
 * The days are the operator's own, and the daemon counts in UTC.
 * @param {Record<string, string>} values
 */
async function recall(values) {
  const from = values.from && new Date(`${values.from}T00:00`).toISOString();
  const to = values.to && new Date(`${values.to}T23:59:59.999`).toISOString();
  await search({ ...values, from, to });
}

/** @type {(selector: string, run: (values: Record<string, string>) => Promise<void>) => void} */
const onSubmit = (selector, run) => {
  const form = find(selector, HTMLFormElement);
  let last = Promise.resolve();
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const values = valuesOf(form);
    form.querySelector("input")?.select();
    // One after the other, so that two quick scans do not mix their results.
    last = last.then(() => {
      rows.replaceChildren();
      meaning.replaceChildren();
      find("#found", HTMLElement).hidden = more.hidden = true;
      say("#found-count", "");
      say("#find-error", "");
      return run(values).catch((error) => say("#find-error", explain(error)));
    });
  });
};

export function startFinding() {
  onSubmit("#scan", lookUp);
  onSubmit("#recall", recall);
  // A scanner types the separator GS as Ctrl+], which a text box would drop.
  const box = find("#scan input", HTMLInputElement);
  box.addEventListener("keydown", (event) => {
    if (event.ctrlKey && event.key === "]") {
      event.preventDefault();
      box.value += "\u241D";
    }
  });
}
