// Opens the view that the address names.
import { copyTemplate, fill, part } from "./dom.js";
import { startFinding } from "./find.js";
import { recall } from "./kept.js";
import { startLine } from "./line.js";
import { startOutbox } from "./outbox.js";
import { finishClosings } from "./pallet.js";
import { startPrinters } from "./printers.js";
import { may, signIn } from "./session.js";

const address = new URLSearchParams(location.search);
const printer = address.get("view") === "find" ? "" : address.get("printer");
const view = printer ? "line" : address.get("view") === "find" ? "find" : "printers";
const title = printer || part(`#to-${view}`).innerText;
const lastLine = printer ? location.search : recall("line");

document.title = `${title} - smartlabeld`;
document.body.classList.add(view);
fill("#title", title);
part("#to-line").hidden = !lastLine;
part("#to-line").setAttribute("href", printer ? "" : lastLine);
part(`#to-${view}`).ariaCurrent = "page";
part("main").append(copyTemplate(`#${view}-view`));

const signedIn = signIn();
if (printer) {
  startLine(printer, signedIn);
}
await signedIn;
// In every view, so that leaving the line holds no case back.
if (may("print")) {
  startOutbox();
}
if (!printer) {
  (view === "find" ? startFinding : startPrinters)();
  finishClosings();
}
