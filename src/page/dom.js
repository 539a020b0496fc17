// Building the page. Text only ever goes in as text nodes, so no data can become markup.

/** @typedef {Node | string | false | null | undefined} Child */

/** @type {(children: Child[]) => (Node | string)[]} */
const present = (children) => children.flatMap((child) => child || []);

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} attributes
 * @param {...Child} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, attributes, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    element.setAttribute(name, value);
  }
  element.append(...present(children));
  return element;
}

/**
 * @template {Element} Kind
 * @param {string} selector
 * @param {new () => Kind} kind
 * @returns {Kind}
 */
export function find(selector, kind) {
  const element = document.querySelector(selector);
  if (!(element instanceof kind)) {
    throw new Error(`the page has no ${selector}`);
  }
  return element;
}

/** @type {(selector: string) => HTMLElement} */
export const part = (selector) => find(selector, HTMLElement);

/** @type {(selector: string, ...children: Child[]) => void} */
export const fill = (selector, ...children) => part(selector).replaceChildren(...present(children));

/** @type {(selector: string) => Node} */
export const copyTemplate = (selector) =>
  find(selector, HTMLTemplateElement).content.cloneNode(true);

/** @type {WeakMap<Element, string>} */
const shownAs = new WeakMap();

/**
 * Builds only the items that have changed, so that no button goes from under a finger. The focus
 * stays on the control that it was on.
 * @template Item
 * @param {Element} list
 * @param {Item[]} items
 * @param {(item: Item) => HTMLElement} view
 */
export function showItems(list, items, view) {
  const focused = list.contains(document.activeElement) && document.activeElement;
  const old = new Map([...list.children].map((child) => [shownAs.get(child), child]));
  const wanted = items.map((item) => {
    const facts = JSON.stringify(item);
    const element = old.get(facts) ?? view(item);
    old.delete(facts);
    shownAs.set(element, facts);
    return element;
  });
  old.forEach((child) => child.remove());
  wanted.forEach((element, place) => {
    if (list.children[place] !== element) {
      list.insertBefore(element, list.children[place] ?? null);
    }
  });
  if (focused instanceof HTMLElement && focused !== document.activeElement) {
    const { key } = focused.dataset;
    const controls = /** @type {NodeListOf<HTMLElement>} */ (list.querySelectorAll("[data-key]"));
    const heir = [...controls].find((control) => control.dataset.key === key);
    (heir ?? homeOfFocus())?.focus();
  }
}

/** Where the focus goes once a button has done its work, in a view that has such a place. */
export const homeOfFocus = () => document.getElementById("amount");

/** @type {(form: HTMLFormElement) => Record<string, string>} */
export const valuesOf = (form) =>
  Object.fromEntries([...new FormData(form)].map(([name, value]) => [name, String(value).trim()]));

/** @type {(form: HTMLFormElement, act: () => unknown) => void} */
export const onSubmit = (form, act) =>
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    act();
  });

/**
 * A scanner types the separator GS as Ctrl+], which a text box would drop.
 * @param {HTMLInputElement} box
 */
export function acceptScans(box) {
  box.addEventListener("keydown", (event) => {
    if (event.ctrlKey && event.key === "]") {
      event.preventDefault();
      box.value += "\u241D";
    }
  });
}

/** @type {(titles: string[], rows: Child[][]) => HTMLElement} */
export const table = (titles, rows) =>
  make(
    "table",
    {},
    make("thead", {}, make("tr", {}, ...titles.map((title) => make("th", {}, title)))),
    make(
      "tbody",
      {},
      ...rows.map((row) => make("tr", {}, ...row.map((cell) => make("td", {}, cell)))),
    ),
  );

/**
 * Leaves out those that have no value.
 * @type {(pairs: [string, Child][]) => HTMLElement}
 */
export const pairList = (pairs) =>
  make(
    "dl",
    {},
    ...pairs.flatMap(([title, value]) =>
      value ? [make("div", {}, make("dt", {}, title), make("dd", {}, value))] : [],
    ),
  );
