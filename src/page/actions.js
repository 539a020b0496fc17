// Buttons that act on a job or a queue.
import { explain, jobPath, send } from "./api.js";
import { make, say } from "./dom.js";

/**
 * @typedef {{method?: string, path: string, body?: object, ask?: string, main?: boolean,
 *   describe?: (answer: any) => string, result?: string}} Action
 */

/**
 * After it has acted, the page gets the event "acted".
 * @param {string} title
 * @param {Action} action
 * @returns {HTMLButtonElement}
 */
export function actionButton(title, action) {
  const attributes = {
    type: "button",
    class: action.main ? "main" : "",
    "data-key": action.path + title,
  };
  const button = make("button", attributes, title);
  const result = action.result ?? "#action-result";
  button.addEventListener("click", async (event) => {
    // The second click of a double click may land on the next label's button.
    if (event.detail > 1 || button.ariaDisabled || (action.ask && !confirm(action.ask))) {
      return;
    }
    button.ariaDisabled = "true";
    try {
      const answer = await (await send(action.method ?? "POST", action.path, action.body)).json();
      say(result, action.describe?.(answer) ?? "");
    } catch (error) {
      say(result, `${title} failed: ${explain(error)}`);
    }
    button.ariaDisabled = null;
    document.dispatchEvent(new Event("acted"));
  });
  return button;
}

/**
 * None for a label that cannot be reprinted.
 * @param {import("./api.js").Label} label
 * @param {string} [result] where to report
 * @returns {HTMLButtonElement[]}
 */
export function reprintButtons(label, result) {
  const isOpen =
    ["queued", "sending"].includes(label.state) || (label.state === "unknown" && !label.resolution);
  if (isOpen || label.replaced_by || !label.printer) {
    return [];
  }
  const path = `${jobPath(label.job)}/labels/${label.number}/reprint`;
  const ask = "Print a replacement with a new serial? Destroy the old label.";
  return [
    actionButton("Reprint", { path, ask, result, describe: () => "A replacement is queued." }),
  ];
}
