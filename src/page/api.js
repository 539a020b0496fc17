// The daemon's public API, and the token for it.
import { find, say, valuesOf } from "./dom.js";

/**
 * @typedef {{field: string, code: string, message: string}} Fault
 * @typedef {{job: string, number: number, state: string, hri: string, created: string,
 *   printer: ?string, serial: ?string, sscc: ?string, resolution: ?string, replaced_by: ?number,
 *   reason: ?{message: string}, warnings: Fault[]}} Label
 */

export class Refusal extends Error {
  /** @param {{detail: string, errors: Fault[]}} problem */
  constructor(problem) {
    super(problem.detail);
    this.faults = problem.errors;
  }
}

const TOKEN = "smartlabeld-token";
const signIn = find("#sign-in", HTMLDialogElement);

/**
 * Throws a Refusal if the daemon refuses, and any other error if it does not answer.
 * @param {string} method
 * @param {string} path
 * @param {object} [body]
 * @returns {Promise<Response>}
 */
export async function send(method, path, body) {
  const token = localStorage.getItem(TOKEN);
  const response = await fetch(path, {
    method,
    body: body && JSON.stringify(body),
    headers: token ? { Authorization: `Bearer ${token}` } : {},
    signal: AbortSignal.timeout(method === "GET" ? 4000 : 40000),
  });
  if (response.status === 401 && !signIn.open) {
    say("#token-error", token ? "That token is not known." : "");
    signIn.showModal();
  }
  if (!response.ok) {
    throw new Refusal(await response.json());
  }
  return response;
}

/** @type {(path: string) => Promise<any>} */
export const get = async (path) => (await send("GET", path)).json();

/** @type {(id: string) => string} */
export const jobPath = (id) => `v1/jobs/${encodeURIComponent(id)}`;

/** @type {(error: unknown) => string} */
export const explain = (error) =>
  error instanceof Refusal
    ? error.faults.map((fault) => fault.message).join(" ")
    : "The daemon did not answer.";

/** @type {(label: Label) => string} */
export const describeState = (label) =>
  [
    label.state + (label.resolution ? ` (resolved: ${label.resolution})` : "") + ".",
    label.resolution ? "" : label.reason?.message,
    label.replaced_by ? `Replaced by label ${label.replaced_by}.` : "",
    ...label.warnings.map((warning) => `Warning: ${warning.message}.`),
  ]
    .filter(Boolean)
    .join(" ");

export function startSignIn() {
  const form = find("#sign-in form", HTMLFormElement);
  const forget = find("#forget-token", HTMLButtonElement);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    // A header cannot hold other characters, and fetch would fail without asking again.
    localStorage.setItem(TOKEN, valuesOf(form).token.replace(/[^!-~]/g, ""));
    location.reload();
  });
  forget.hidden = !localStorage.getItem(TOKEN);
  forget.addEventListener("click", () => {
    localStorage.removeItem(TOKEN);
    location.reload();
  });
}
