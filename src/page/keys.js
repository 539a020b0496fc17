// A scale or a scanner types wherever the focus happens to be. This takes its keys where they belong.

// No person types so fast.
const BURST_GAP_MS = 70;
// Up to this, the digit before may be the scale's too.
const DOUBT_GAP_MS = 400;
const DOUBT =
  "It was typed into another box, and may not be whole. Check that box, and weigh again.";
// A whole number may be a scanned lot, unless a space, which no lot has, parts it from a unit.
const WEIGHT = /^[\s+]*\d+([.,]\d+\s*(kg|lb|g)?|\s+(kg|lb|g))\s*$/i;

/** @type {(target: unknown) => target is HTMLInputElement | HTMLTextAreaElement} */
const isTextBox = (target) =>
  target instanceof HTMLInputElement || target instanceof HTMLTextAreaElement;

/** @type {(event: KeyboardEvent) => boolean} */
const isCharacter = (event) =>
  event.key.length === 1 && !event.ctrlKey && !event.metaKey && !event.altKey;

/**
 * So neither its Enter nor a leading space presses whichever button was last touched.
 * @param {HTMLInputElement} box
 */
export function catchStrayKeys(box) {
  document.addEventListener("keydown", (event) => {
    const isChoosing = event.target instanceof HTMLSelectElement && /[a-z]/i.test(event.key);
    if (isCharacter(event) && !isTextBox(event.target) && !isChoosing) {
      box.focus();
    }
  });
}

/**
 * A weight that a scale has typed into another text box is taken out of it again.
 * @param {HTMLInputElement} home
 * @param {(text: string, doubt: string) => void} onWeight
 */
export function catchStrayWeights(home, onWeight) {
  let burst = { box: home.parentElement, before: "", text: "", time: 0, doubt: "" };
  /** @param {KeyboardEvent} event */
  const watch = (event) => {
    const box = event.target;
    if (box === home || !isTextBox(box)) {
      return;
    }
    if (box !== burst.box || event.timeStamp - burst.time > BURST_GAP_MS) {
      const isClose = box === burst.box && event.timeStamp - burst.time < DOUBT_GAP_MS;
      const doubt = isClose && /\d$/.test(burst.text) ? DOUBT : "";
      burst = { box, before: box.value, text: "", time: 0, doubt };
    }
    burst.time = event.timeStamp;
    burst.text += isCharacter(event) ? event.key : "";
    if (event.key === "Enter" && WEIGHT.test(burst.text)) {
      event.preventDefault();
      event.stopPropagation();
      box.value = burst.before;
      box.dispatchEvent(new Event("input", { bubbles: true }));
      burst.time = 0;
      onWeight(burst.text, burst.doubt);
    }
  };
  document.addEventListener("keydown", watch, { capture: true });
}
