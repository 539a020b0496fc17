// A small chart of the cases in each hour.
import { make } from "./dom.js";
import { plantTime } from "./session.js";
import { counted } from "./words.js";

const HOUR_MS = 3600000;
const BARS_MAX = 168;
const BARS_MIN = 12;

/** @type {(tag: string, attributes: Record<string, string | number>, ...children: (Node | string)[]) => Element} */
const shape = (tag, attributes, ...children) => {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, String(value)));
  element.append(...children);
  return element;
};

/** @type {(time: number) => string} */
const hourOf = (time) => plantTime(time).slice(0, -":00".length);

/**
 * Of a longer time, the last week.
 * @param {{hour: string, cases: number}[]} rows oldest first, and at least one
 */
export function viewChart(rows) {
  const all = rows.map((row) => ({ time: Date.parse(row.hour), cases: row.cases }));
  const last = all[all.length - 1].time;
  const bars = all.filter((bar) => last - bar.time < BARS_MAX * HOUR_MS);
  const first = bars[0].time;
  const width = Math.max(BARS_MIN, (last - first) / HOUR_MS + 1);
  const peak = bars.reduce((one, other) => (other.cases > one.cases ? other : one));
  const summary = `Most in an hour: ${counted(peak.cases, "case")}, from ${hourOf(peak.time)}`;
  const rectangles = bars.map(({ time, cases }) => {
    const height = Math.max(cases, peak.cases / 50);
    const place = { x: (time - first) / HOUR_MS + 0.1, y: peak.cases - height, width: 0.8, height };
    return shape("rect", place, shape("title", {}, `${hourOf(time)}: ${counted(cases, "case")}`));
  });
  const frame = { viewBox: `0 0 ${width} ${peak.cases}`, preserveAspectRatio: "none" };
  const ends = [first, first + width * HOUR_MS].map((time) => make("span", {}, hourOf(time)));
  return make(
    "section",
    { class: "panel chart" },
    make("h2", {}, `Cases in each hour${bars.length < all.length ? " of the last week" : ""}`),
    shape("svg", { ...frame, role: "img", "aria-label": summary }, ...rectangles),
    make("div", { class: "row quiet" }, ...ends),
    make("p", {}, summary),
  );
}
