// What the line packs: a product with its lot and dates, or facts that are typed by hand. All that
// the operator has chosen is in the page's address.
import { ask, get, orNull, persist, Refusal } from "./api.js";
import { button } from "./buttons.js";
import { acceptScans, copyTemplate, fill, find, homeOfFocus, make } from "./dom.js";
import { onSubmit, part, valuesOf } from "./dom.js";
import { specimenPicture } from "./picture.js";
import { DATES, describeError } from "./words.js";

/**
 * @typedef {{sku: string, text?: {description?: string}} & Record<string, any>} Product
 * @typedef {{fields: Record<string, string>, isWeighed: boolean, unit: string, name: string}} Goods
 */

const TYPING_MS = 250;
// So that the lot and dates on the screen follow the day, and the product the catalogue.
const RENEWAL_MS = 60000;
const CHOICES_MAX = 6;
const LINE_PARAMETERS = ["printer", "pallet", "by_hand", "wanted"];

const address = new URLSearchParams(location.search);
const factsForm = () => find("#facts", HTMLFormElement);

/** @type {?Product} */
let product = null;
let isByHand = false;
/** @type {Record<string, string>} What the daemon has filled in. */
let workedOut = {};
let previews = 0;
let searches = 0;
let picks = 0;
/** @type {Promise<unknown>} */
let settled = Promise.resolve();
/** @type {{name: string, text: string[]}[]} */
let templates = [];

const saveAddress = () => history.replaceState(null, "", `?${address}`);

/** @type {(goods: Product) => boolean} */
const isWeighed = (goods) =>
  !["weight", "net_weight_kg", "net_weight_lb"].some((name) => name in goods) &&
  (["unit", "tare", "min_weight", "max_weight"].some((name) => name in goods) ||
    /^9\d{13}$/.test(goods.gtin));

/** @returns {?Goods} */
function readGoods() {
  const values = valuesOf(factsForm());
  if (isByHand) {
    const { date_kind, date, unit, weight, ...fields } = values;
    const all = { ...fields, [date_kind]: date, ...(unit ? { unit } : { weight }) };
    return { fields: all, isWeighed: Boolean(unit), unit, name: fields.gtin };
  }
  // The rest is left to the daemon, which knows the day.
  const changed = Object.entries(values).filter(([name]) => address.has(name));
  const fields = { sku: product?.sku ?? "", ...Object.fromEntries(changed) };
  const name = part("#product").textContent ?? "";
  return product && { fields, isWeighed: isWeighed(product), unit: product.unit ?? "", name };
}

/**
 * Once any product that is being looked up has been found, in the order of the calls.
 * @returns {Promise<?Goods>}
 */
export function currentGoods() {
  const goods = settled.then(readGoods);
  settled = goods;
  return goods;
}

/** @param {Record<string, any>} job as the daemon has worked it out */
function showWorkedOut(job) {
  for (const box of isByHand ? [] : factsForm().querySelectorAll("input")) {
    const isChanged = address.has(box.name);
    box.classList.toggle("changed", isChanged);
    const isBeingTyped = box === document.activeElement && !box.value;
    if (!isChanged && !isBeingTyped && box.name in job && box.value !== job[box.name]) {
      box.value = job[box.name] ?? "";
    }
    workedOut[box.name] = isChanged ? "" : (job[box.name] ?? "");
  }
}

async function preview() {
  const turn = ++previews;
  const goods = readGoods();
  const unit = goods?.unit || "kg";
  fill("#amount-title", goods?.isWeighed === false ? "Number of cases" : "Weight");
  part("#amount-title").append(goods?.isWeighed && goods.unit ? ` in ${goods.unit}` : "");
  showButtons();
  if (!goods || (isByHand && !goods.fields.gtin && !goods.fields.sscc && !goods.fields.gs1)) {
    return;
  }
  const weight = product?.min_weight ?? product?.max_weight ?? "10";
  const sample = goods.isWeighed && { weight, unit, tare: "0" };
  const job = { printer: address.get("printer"), ...goods.fields, ...sample };
  const answer = await ask("POST", "v1/preview", job).catch((error) => error);
  if (turn !== previews || (answer instanceof Error && !(answer instanceof Refusal))) {
    return;
  }
  const isRefused = answer instanceof Refusal;
  fill("#facts-note", isRefused && describeError(answer));
  showWorkedOut(isRefused ? {} : answer);
  part("#specimen").hidden = isRefused;
  if (!isRefused) {
    const caption = make("figcaption", { class: "quiet" }, "A specimen");
    fill("#specimen", specimenPicture(job), caption);
  }
}

function forgetChanges() {
  for (const name of [...address.keys()].filter((key) => !LINE_PARAMETERS.includes(key))) {
    address.delete(name);
  }
}

/** @param {?Product} chosen */
function showProduct(chosen) {
  product = chosen;
  workedOut = {};
  const name = chosen && [chosen.sku, chosen.text?.description].filter(Boolean).join(" · ");
  const asked = [...(chosen?.lot ?? "").matchAll(/{(meta\.[^}]+)}/gi)].map((match) => match[1]);
  const dates = Object.keys(DATES).filter((date) => chosen?.[date] || address.has(date));
  /** @type {(field: string, title: string) => HTMLElement} */
  const box = (field, title) =>
    make("label", {}, title, make("input", { name: field, value: address.get(field) ?? "" }));
  fill("#product", name ?? "No product chosen");
  fill("#facts-note");
  part("#specimen").hidden ||= !chosen;
  fill(
    "#facts",
    chosen &&
      make(
        "div",
        { class: "fields" },
        ...[...new Set(asked)].map((field) => box(field, field.slice("meta.".length))),
        box("lot", "Lot"),
        ...(dates.length ? dates : ["expiration_date"]).map((date) => box(date, DATES[date])),
      ),
  );
  preview();
}

/** @param {Product} chosen */
function choose(chosen) {
  searches++;
  // As when a label that has just been printed is scanned.
  if (chosen.sku !== product?.sku) {
    forgetChanges();
  }
  address.set("sku", chosen.sku);
  saveAddress();
  find("#wanted", HTMLInputElement).value = "";
  fill("#products");
  showProduct(chosen);
  homeOfFocus()?.focus();
}

function showButtons() {
  const isChanged = [...address.keys()].some((key) => ![...LINE_PARAMETERS, "sku"].includes(key));
  const undo = () => {
    forgetChanges();
    return product && choose(product);
  };
  const swap = () => {
    forgetChanges();
    address.set("by_hand", "1");
    if (isByHand) {
      address.delete("by_hand");
    }
    location.search = String(address);
  };
  const canSwap = address.has("by_hand") || (!isByHand && !product);
  fill(
    "#goods-buttons",
    product && isChanged && button("Undo my changes", { act: undo }),
    canSwap && button(isByHand ? "Use the catalogue" : "Type the facts instead", { act: swap }),
  );
}

/** @type {(sku: string) => Promise<?Product>} */
const fetchProduct = (sku) => get(`v1/products/${encodeURIComponent(sku)}`).catch(orNull(404));

/**
 * Lists the products that the text finds. Gives whether one was taken.
 * @param {string} text
 * @param {boolean} takesOne if it has that SKU, or is the only one
 */
async function search(text, takesOne) {
  const turn = ++searches;
  const exact = takesOne && text ? await fetchProduct(text) : null;
  /** @type {{total: number, products: Product[]}} */
  const { total, products } = exact
    ? { total: 1, products: [exact] }
    : await get("v1/products", { search: text, limit: String(CHOICES_MAX) });
  if (takesOne && text && total === 1) {
    choose(products[0]);
    return true;
  }
  const choices = products.map((found) =>
    button(`${found.sku} ${found.text?.description ?? ""}`, { act: () => choose(found) }),
  );
  const more = total > products.length && `${total - products.length} more; type on`;
  if (turn === searches) {
    fill("#products", ...choices, total ? more : "No such product");
  }
  return false;
}

/**
 * Gives whether the scan has the GTIN that is typed. Else that goes, as its facts are another's.
 * @param {string} scan
 */
function keepTypedGtin(scan) {
  const box = find("[name=gtin]", HTMLInputElement);
  const gtin = box.value.replace(/^0+|\D/g, "");
  if (gtin && scan.includes(gtin)) {
    return true;
  }
  box.value = "";
  box.dispatchEvent(new Event("input", { bubbles: true }));
  return false;
}

/**
 * Cases may wait behind a pick, and must not get a lot that is typed after them.
 * @type {(text: string, change: number) => void}
 */
const notePick = (text, change) => {
  picks += change;
  if (!picks) {
    address.delete("wanted");
  } else if (change > 0 && text) {
    address.set("wanted", text);
  }
  saveAddress();
  part("#goods").inert = picks > 0;
};

/**
 * Takes the one product that a scan or a text names. Cases that are typed meanwhile wait for it; and
 * if there is none, they must not get the label of the product before. The text is in the address
 * meanwhile, so that the same holds after a reload.
 * @param {string} text
 */
export function pick(text) {
  const take = () => persist(() => search(text, true).catch(orNull(400, 414, 422)));
  notePick(text, 1);
  const found = settled
    .then(() => (isByHand ? keepTypedGtin(text) : take()))
    .finally(() => notePick(text, -1));
  settled = found.then((isTaken) => {
    if (!isTaken && !isByHand && text) {
      forgetChanges();
      saveAddress();
      showProduct(null);
    }
  });
  return found;
}

function showTexts() {
  const values = { ...Object.fromEntries(address), ...valuesOf(factsForm()) };
  const name = values.template || factsForm().dataset.template;
  const texts = templates.find((template) => template.name === name)?.text ?? [];
  const boxes = texts.map((text) => {
    const box = make("textarea", { name: `text.${text}`, rows: "1" }, values[`text.${text}`]);
    return make("label", {}, text[0].toUpperCase() + text.slice(1), box);
  });
  fill("#texts", ...boxes);
}

/** @param {?string} template the printer's */
async function startByHand(template) {
  const form = factsForm();
  templates = (await get("v1/templates")).templates;
  form.replaceChildren(copyTemplate("#by-hand"));
  form.dataset.template = template ?? "";
  form.template.append(...templates.map(({ name }) => new Option(name)));
  form.template.addEventListener("change", showTexts);
  for (const box of form.querySelectorAll("input, select")) {
    if (box instanceof HTMLInputElement || box instanceof HTMLSelectElement) {
      box.value = address.get(box.name) ?? box.value;
    }
  }
  showTexts();
  preview();
}

function watchForms() {
  const wanted = find("#wanted", HTMLInputElement);
  let timer = 0;
  /** @type {(act: () => unknown) => void} */
  const soon = (act) => {
    clearTimeout(timer);
    timer = setTimeout(act, TYPING_MS);
  };
  acceptScans(wanted);
  wanted.addEventListener("input", () => soon(() => search(wanted.value, false).catch(() => {})));
  onSubmit(find("#search", HTMLFormElement), () => {
    clearTimeout(timer);
    // At once, since a scale may type before the answer is here.
    homeOfFocus()?.focus();
    pick(wanted.value.trim()).then(
      (isTaken) => isTaken || part("#products").querySelector("button")?.focus(),
    );
  });
  factsForm().addEventListener("input", ({ target }) => {
    const { name, value } = /** @type {HTMLInputElement} */ (target);
    address.set(name, value);
    const isAsWorkedOut = !isByHand && value === workedOut[name];
    if (isAsWorkedOut || (!value.trim() && !(target instanceof HTMLSelectElement))) {
      address.delete(name);
    }
    saveAddress();
    soon(preview);
  });
  factsForm().addEventListener("focusout", () => soon(preview));
  factsForm().addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target instanceof HTMLInputElement) {
      event.preventDefault();
      homeOfFocus()?.focus();
    }
  });
}

/** @param {import("./types.js").Printer} printer */
async function load(printer) {
  const sku = address.get("sku");
  isByHand = address.has("by_hand") || !(await get("v1/products", { limit: "1" })).total;
  if (isByHand) {
    return startByHand(printer.template);
  }
  showProduct(sku ? await fetchProduct(sku) : null);
  part("#search").hidden = false;
  if (!product) {
    fill("#facts-note", sku && `The catalogue has no product ${sku}.`);
    part("#wanted").focus();
    await search("", false);
  }
}

async function renew() {
  const fresh = product && (await fetchProduct(product.sku).catch(() => null));
  product = fresh && fresh.sku === product?.sku ? fresh : product;
  await preview();
}

/** @param {Promise<import("./types.js").Printer>} printer */
export function startGoods(printer) {
  watchForms();
  settled = printer.then((known) => persist(() => load(known)));
  const wanted = address.get("wanted");
  if (wanted) {
    pick(wanted);
  }
  setInterval(renew, RENEWAL_MS);
}
