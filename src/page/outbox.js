// Cases on their way to the daemon. Each is kept from the key press on, with an id that makes it
// safe to send again, and they go one at a time; so none is lost, doubled or out of order.
import { ask, isSamePrinter, jobPath, orNull, pause, Refusal } from "./api.js";
import { forget, keep, onKept, recall, recallAll } from "./kept.js";
import { raise } from "./notices.js";
import { describeError, describeFault, detailOf } from "./words.js";

/**
 * @typedef {{id: string, printer: string, pallet?: string} & Record<string, unknown>} Order
 * @typedef {{job: Order, name: string, time: number, isCancelled?: boolean,
 *   isOld?: boolean}} Parcel
 * @typedef {{id: string, time: number}} Ticket
 * @typedef {Ticket & {text: string, printer: string, pallet: string, address: string}} Entry
 *   what has been typed, until its product is known
 */

const RETRY_MS = 500;
// A case that was typed so long before the page opened has probably left the line.
const OLD_MS = 10 * 60 * 1000;

let lastTime = 0;
let isSending = false;

/** @type {() => Parcel[]} */
export const parcels = () => recallAll("outbox:");

/** @type {(id: string, changes: Partial<Parcel>) => void} */
const change = (id, changes) => {
  const parcel = recall(`outbox:${id}`);
  if (parcel) {
    keep(`outbox:${id}`, { ...parcel, ...changes });
  }
};

/** @type {(printer: string) => Entry[]} */
export const entriesOf = (printer) =>
  recallAll("entry:").filter((entry) => isSamePrinter(entry.printer, printer));

/** @type {(ticket: {time: number}) => boolean} */
export const isOld = ({ time }) => Date.now() - time > OLD_MS;

/** @returns {Ticket} */
export function newTicket() {
  lastTime = Math.max(Date.now(), lastTime + 1, ...parcels().map((parcel) => parcel.time + 1));
  const [salt] = crypto.getRandomValues(new Uint32Array(1));
  return { id: `page-${lastTime.toString(36)}-${salt.toString(36)}`, time: lastTime };
}

/** @type {(job: Omit<Order, "id">, name: string, ticket: Ticket) => void} */
export const post = (job, name, { id, time }) =>
  keep(`outbox:${id}`, { job: { ...job, id }, name, time });

/**
 * The daemon may have it already, so it is told.
 * @type {(id: string) => void}
 */
export const cancel = (id) => change(id, { isCancelled: true, isOld: false });

/** @type {(id: string) => void} */
export const release = (id) => change(id, { isOld: false });

/** @type {(parcel: Parcel, job: import("./types.js").Job) => void} */
const raiseWarnings = ({ job: { printer }, name }, job) => {
  for (const warning of job.warnings) {
    const notice = { title: `Check the label of ${name}`, text: describeFault(warning) };
    const key = `${printer} ${warning.field} ${warning.code}`;
    raise({ ...notice, detail: warning.message, isWarning: true, printer }, key);
  }
};

/**
 * Gives whether the daemon has the last word on it.
 * @param {Parcel} parcel
 * @param {unknown} error
 */
function settleRefusal(parcel, error) {
  if (!(error instanceof Refusal) || error.status >= 500 || [401, 429].includes(error.status)) {
    return false;
  }
  // Somebody else has closed its pallet. The case is printed all the same.
  if (error.faults.some((fault) => fault.field === "pallet") && parcel.job.pallet) {
    const { pallet, ...job } = parcel.job;
    const text = `Pallet ${pallet} takes no more cases. Put this one on the next, and have it added.`;
    raise({ title: `${parcel.name} is on no pallet`, text, printer: job.printer }, job.id);
    change(job.id, { job });
    return false;
  }
  const title = parcel.isCancelled
    ? `Not cancelled: ${parcel.name}`
    : `No label for ${parcel.name}`;
  const { printer, id } = parcel.job;
  raise({ title, text: describeError(error), detail: detailOf(error), printer }, id);
  return true;
}

/** @param {Parcel} parcel */
async function deliver(parcel) {
  const { id } = parcel.job;
  try {
    if (parcel.isCancelled) {
      await ask("DELETE", jobPath(id)).catch(orNull(404));
    } else {
      raiseWarnings(parcel, await ask("POST", "v1/jobs", parcel.job));
    }
  } catch (error) {
    if (!settleRefusal(parcel, error)) {
      return pause(RETRY_MS);
    }
  }
  // It may have been cancelled while it was under way.
  if (recall(`outbox:${id}`)?.isCancelled === parcel.isCancelled) {
    forget(`outbox:${id}`);
  }
}

async function sendAll() {
  if (isSending) {
    return;
  }
  isSending = true;
  for (let next; (next = parcels().find((parcel) => !parcel.isOld)); ) {
    await deliver(next);
  }
  isSending = false;
}

export function startOutbox() {
  for (const { job, time, isCancelled } of parcels()) {
    if (!isCancelled && isOld({ time })) {
      change(job.id, { isOld: true });
    }
  }
  onKept(sendAll);
  sendAll();
}
