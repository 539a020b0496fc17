// The box that takes weights and counts, from a person or from a scale that acts as a keyboard.
import { confirmFirst } from "./buttons.js";
import { acceptScans, fill, find, onSubmit } from "./dom.js";
import { currentGoods, pick } from "./goods.js";
import { forget, keep, onKept, recall } from "./kept.js";
import { catchStrayKeys, catchStrayWeights } from "./keys.js";
import { raise } from "./notices.js";
import { entriesOf, isOld, newTicket, post } from "./outbox.js";
import { currentPallet } from "./pallet.js";
import { may } from "./session.js";
import { counted } from "./words.js";

/** @typedef {import("./outbox.js").Entry} Entry */

const LARGE_COUNT = 20;
const COUNT_MAX = 10000;
// A GTIN or more, which no scale sends.
const SCAN = /^[\](]|^https?:|^\d{12}|^[\dA-F]{24}/i;

let lastId = "";

/** @type {(entry: Entry, text: string, title?: string) => void} */
const refuse = (entry, text, title = `No label for ${entry.text}`) =>
  raise({ title, text, printer: entry.printer }, entry.id);

/**
 * @param {Entry} entry
 * @param {Omit<import("./outbox.js").Order, "id">} job
 * @param {string} product
 */
async function takeCount(entry, job, product) {
  const quantity = Number(entry.text);
  const name = counted(quantity, "case");
  if (!/^[1-9]\d*$/.test(entry.text) || quantity > COUNT_MAX) {
    const cause = "This product is not weighed. Type the number of cases, from 1 to 10,000.";
    refuse(entry, cause, `No label for “${entry.text}”`);
    return;
  }
  const isWanted =
    quantity <= LARGE_COUNT ||
    (await confirmFirst(`Print ${name}? ${product}`, `Print ${quantity}`));
  if (isWanted === null) {
    refuse(entry, "Nobody has confirmed it. Type it again.", `No label for ${name}`);
    return;
  }
  fill("#entry-note", `${isWanted ? "Taken" : "Not printed"}: ${name}`);
  if (isWanted) {
    post({ ...job, quantity }, name, entry);
  }
}

/**
 * @param {Entry} entry
 * @param {?import("./goods.js").Goods} goods
 */
async function takeCases(entry, goods) {
  const pallet = entry.pallet || currentPallet();
  const job = { printer: entry.printer, ...goods?.fields, ...(pallet && { pallet }) };
  if (!recall(`entry:${entry.id}`)) {
    return;
  }
  if (!may("print")) {
    refuse(entry, "You are signed in only to look.");
  } else if (!goods) {
    refuse(entry, "Choose a product first.");
  } else if (goods.isWeighed) {
    // With the unit that is on the screen, whatever the catalogue says by now.
    const weight = /[a-z]$/i.test(entry.text) ? entry.text : `${entry.text} ${goods.unit}`.trim();
    fill("#entry-note", `Taken: ${weight}`);
    post({ ...job, weight }, weight, entry);
  } else {
    await takeCount(entry, job, goods.name);
  }
}

/**
 * @param {Entry} typed
 * @param {Promise<{name: string}>} printer
 */
async function take(typed, printer) {
  const goods = await currentGoods();
  await takeCases({ ...typed, printer: (await printer).name }, goods);
  forget(`entry:${typed.id}`);
}

/**
 * What an earlier page has left is printed only if it was typed lately, and for the same goods.
 * @param {string} name
 * @param {Promise<{name: string}>} printer
 */
function takeUp(name, printer) {
  for (const entry of entriesOf(name)) {
    if (isOld(entry) || entry.address !== location.search) {
      refuse(entry, "It was typed without contact, before this page was opened. Type it again.");
      forget(`entry:${entry.id}`);
    } else {
      take(entry, printer);
    }
  }
}

/**
 * @param {string} name of the printer, in any letter case
 * @param {Promise<{name: string}>} printer
 */
export function startEntry(name, printer) {
  const box = find("#amount", HTMLInputElement);
  /** @type {(typed: string, doubt?: string) => void} */
  const enter = (typed, doubt) => {
    const text = typed.trim();
    const place = { printer: name, pallet: currentPallet(), address: location.search };
    const entry = { ...newTicket(), ...place, text };
    lastId = entry.id;
    box.focus();
    fill("#entry-note", text ? !SCAN.test(text) && `Kept: ${text}` : "Type a number first.");
    if (doubt) {
      refuse(entry, doubt);
    } else if (SCAN.test(text)) {
      const cause = "Choose the product, or type its facts.";
      pick(text).then((isTaken) => isTaken || refuse(entry, cause, "That scan chose no product"));
    } else if (text) {
      keep(`entry:${entry.id}`, entry);
      take(entry, printer);
    }
  };
  takeUp(name, printer);
  acceptScans(box);
  catchStrayKeys(box);
  catchStrayWeights(box, enter);
  onSubmit(find("#entry", HTMLFormElement), () => {
    enter(box.value);
    box.value = "";
  });
  onKept(() => {
    const refusal = recall(`notice:${lastId}`);
    if (refusal) {
      fill("#entry-note", refusal.title);
    }
  });
  box.focus();
}
