// The form that prints a job, with its live picture.
import { explain, get, jobPath, Refusal, send } from "./api.js";
import { find, make, say, showPicture, valuesOf } from "./dom.js";

const form = find("#job", HTMLFormElement);
const picture = find("#picture", HTMLImageElement);
const button = find("#print-button", HTMLButtonElement);

/** @type {{name: string, text: string[]}[]} */
let templates = [];
/** @type {import("./printers.js").Printer[]} */
let printers = [];
/** The job that was sent last without an answer; sending it again keeps its id. */
let unanswered = { facts: "", id: "" };
let previews = 0;
let watched = "";

/** @returns {Record<string, unknown>} */
function readJob() {
  const { date_kind, date, unit, weight, ...values } = valuesOf(form);
  /** @type {Record<string, string>} */
  const text = {};
  for (const name of Object.keys(values).filter((key) => key.startsWith("text."))) {
    text[name.slice("text.".length)] = values[name];
    delete values[name];
  }
  return { ...values, [date_kind]: date, [unit]: weight, text };
}

/** @param {import("./api.js").Fault[]} faults */
function showFaults(faults) {
  const { date_kind, unit } = valuesOf(form);
  form.querySelectorAll("label .error").forEach((note) => note.remove());
  form.querySelectorAll("[aria-invalid]").forEach((input) => input.removeAttribute("aria-invalid"));
  const homeless = [];
  for (const { field, message } of faults) {
    const input = form.elements.namedItem(
      { [date_kind]: "date", [unit]: "weight" }[field] ?? field,
    );
    if (input instanceof HTMLElement) {
      input.setAttribute("aria-invalid", "true");
      input.after(make("span", { class: "error" }, message));
      input.closest("details")?.setAttribute("open", "");
    } else {
      homeless.push(message);
    }
  }
  say("#job-error", homeless.join(" "));
}

async function preview() {
  const turn = ++previews;
  const job = readJob();
  try {
    const { warnings } = await (await send("POST", "v1/preview", job)).json();
    const drawn = await (await send("POST", "v1/preview?format=png", job)).blob();
    if (turn === previews) {
      showFaults([]);
      showPicture(picture, drawn);
      const notes = warnings.map(
        (/** @type {{message: string}} */ note) => `Warning: ${note.message}`,
      );
      say(
        "#picture-note",
        ["An issued serial will differ from this specimen's.", ...notes].join("\n"),
      );
    }
  } catch (error) {
    if (turn === previews) {
      showFaults(error instanceof Refusal ? error.faults : []);
      picture.hidden = true;
      say(
        "#picture-note",
        error instanceof Refusal ? "No picture until the job is right." : explain(error),
      );
    }
  }
}

/** @param {{id: string, state: string}} job */
async function follow(job) {
  watched = job.id;
  while (watched === job.id) {
    say("#job-result", `Job ${job.id}: ${job.state}`);
    if (!["queued", "printing", "held"].includes(job.state)) {
      return;
    }
    await new Promise((resolve) => setTimeout(resolve, 700));
    job = await get(`${jobPath(job.id)}?label=1`).catch(() => job);
  }
}

async function print() {
  const job = readJob();
  const facts = JSON.stringify(job);
  if (!job.printer) {
    showFaults([
      { field: "printer", code: "required", message: "There is no printer to print on." },
    ]);
    return;
  }
  if (unanswered.facts !== facts) {
    unanswered = {
      facts,
      id: `page-${Date.now().toString(36)}-${crypto.getRandomValues(new Uint32Array(1))[0].toString(36)}`,
    };
  }
  try {
    const answer = await (await send("POST", "v1/jobs", { ...job, id: unanswered.id })).json();
    unanswered.facts = "";
    showFaults([]);
    follow(answer);
  } catch (error) {
    const message = "The daemon did not answer. Press Print again: this job will not print twice.";
    showFaults(error instanceof Refusal ? error.faults : [{ field: "", code: "", message }]);
  }
}

function showTexts() {
  const values = valuesOf(form);
  const name =
    values.template || printers.find((printer) => printer.name === values.printer)?.template;
  const texts = templates.find((template) => template.name === name)?.text ?? ["description"];
  const fields = texts.map((text) =>
    make(
      "label",
      {},
      text[0].toUpperCase() + text.slice(1),
      make("textarea", { name: `text.${text}`, rows: "1" }, values[`text.${text}`] ?? ""),
    ),
  );
  find("#texts", HTMLElement).replaceChildren(...fields);
}

/** @type {(name: string, options: HTMLOptionElement[]) => void} */
const fillChoice = (name, options) => {
  const select = find(`#job [name=${name}]`, HTMLSelectElement);
  const chosen = select.value;
  select.replaceChildren(...options);
  // A choice that is gone stays blank, rather than turn into another printer.
  select.value = chosen || select.value;
};

/** @param {import("./printers.js").Printer[]} news */
export async function offerPrinters(news) {
  const names = (/** @type {typeof news} */ list) =>
    list.map((p) => `${p.name} ${p.template}`).join();
  if (templates.length && names(news) === names(printers)) {
    return;
  }
  printers = news;
  templates = (await get("v1/templates").catch(() => ({ templates: [] }))).templates;
  fillChoice(
    "printer",
    printers.map(({ name }) => new Option(name)),
  );
  fillChoice("template", [
    new Option("The printer's", ""),
    ...templates.map(({ name }) => new Option(name)),
  ]);
  showTexts();
}

export function startPrinting() {
  let timer = 0;
  form.addEventListener("input", (event) => {
    if (
      event.target instanceof HTMLSelectElement &&
      ["printer", "template"].includes(event.target.name)
    ) {
      showTexts();
    }
    clearTimeout(timer);
    timer = setTimeout(preview, 300);
  });
  // A scanner ends each scan with Enter, which must not print a half-filled form.
  form.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target instanceof HTMLInputElement) {
      event.preventDefault();
    }
  });
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (button.ariaDisabled) {
      return;
    }
    // The answer can come between the two clicks of a double click, so the button rests a while.
    button.ariaDisabled = "true";
    await Promise.all([print(), new Promise((resolve) => setTimeout(resolve, 1200))]);
    button.ariaDisabled = null;
  });
}
