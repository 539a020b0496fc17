import { startSignIn } from "./api.js";
import { startFinding } from "./find.js";
import { offerPrinters, startPrinting } from "./print.js";
import { watchPrinters } from "./printers.js";

startSignIn();
startPrinting();
startFinding();
watchPrinters(offerPrinters);
