// Who is signed in, and the plant's clock.
import { get, persist, TOKEN } from "./api.js";
import { fill, find, homeOfFocus, onSubmit, part, valuesOf } from "./dom.js";

const ROLES = ["read", "print", "admin"];
const TITLES = ["may look", "may print", "may do all"];

/** @type {{name: ?string, role: string, timezone: ?string, utc_offset: number}} */
let me = { name: null, role: "", timezone: null, utc_offset: 0 };

/** @type {(role: "print" | "admin") => boolean} */
export const may = (role) => ROLES.indexOf(me.role) >= ROLES.indexOf(role);

/**
 * YYYY-MM-DD HH:MM:SS by the plant's clocks, which the tablet's need not follow.
 * @type {(time: string | number) => string}
 */
export const plantTime = (time) => {
  const shift = me.timezone ? 0 : 60000 * me.utc_offset;
  const moment = new Date(new Date(time).getTime() + shift);
  return moment.toLocaleString("sv-SE", { timeZone: me.timezone ?? "UTC" });
};

/**
 * The same without its date, if that is today's.
 * @type {(time: string | number) => string}
 */
export const shortTime = (time) => plantTime(time).replace(plantTime(Date.now()).slice(0, 11), "");

function askForToken() {
  const dialog = find("#sign-in", HTMLDialogElement);
  if (!dialog.open) {
    fill("#token-error", localStorage.getItem(TOKEN) && "That token is not known.");
    // A line that is running goes on taking cases, which wait for the new token.
    const box = me.role ? homeOfFocus() : null;
    dialog[box ? "show" : "showModal"]();
    box?.focus();
  }
}

/** Ends once the daemon has said who this is. */
export async function signIn() {
  const form = find("#sign-in form", HTMLFormElement);
  addEventListener("unknown-token", askForToken);
  onSubmit(form, () => {
    // A header cannot hold other characters, and fetch would fail without asking again.
    localStorage.setItem(TOKEN, valuesOf(form).token.replace(/[^!-~]/g, ""));
    location.reload();
  });
  part("#sign-out").addEventListener("click", () => {
    localStorage.removeItem(TOKEN);
    location.reload();
  });
  me = await persist(() => get("v1/me"));
  fill("#who", `${me.name ?? "No sign-in needed"}: ${TITLES[ROLES.indexOf(me.role)]}`);
  part("#sign-out").hidden = !me.name;
}
