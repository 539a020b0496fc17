// The same label from the usual npm packages: two GS1-128 symbols, titled text and an SGTIN-198.
// It checks less than the daemon does and stores nothing, which is to its advantage.
const http = require("node:http");
const bwip = require("bwip-js");
const { Sgtin198 } = require("epc-tds");
const { Label, Text, Raw, FontFamily, PrintDensity, PrintDensityName } = require("jszpl");

let count = 0;

function symbol(text, top) {
  const [{ sbs }] = bwip.raw({ bcid: "gs1-128", text });
  const hex = sbs.map((width, i) => (i % 2 ? "0" : "F").repeat(width)).join("");
  const bytes = Math.ceil(hex.length / 2);
  const rows = hex.padEnd(2 * bytes, "0") + ":".repeat(253);
  return `^FO50,${top}^GFA,${bytes * 254},${bytes * 254},${bytes},${rows}^FS`;
}

function makeLabel(job) {
  const date = job.packaging_date.slice(2).replaceAll("-", "");
  const lines = [
    `(01)${job.gtin}(13)${date}`,
    `(3203)${job.net_weight_lb.replace(".", "")}(10)${job.lot}`,
  ];
  const serial = `Ago789NZ5${job.lot}${(count++ % 46656).toString(36).padStart(3, "0")}*`;
  const epc = new Sgtin198().setFilter(2).setPartition(5).setGtin(job.gtin).setSerial(serial);
  const label = Object.assign(new Label(), { width: 101, height: 152 });
  label.printDensity = new PrintDensity(PrintDensityName["8dpmm"]);
  const titled = [
    "GTIN",
    job.gtin,
    "PACK DATE",
    job.packaging_date,
    "BATCH/LOT",
    job.lot,
    "NET WEIGHT",
    job.net_weight_lb,
  ];
  for (const [i, text] of [job.text.description, ...titled, serial, ...lines].entries()) {
    label.content.push(
      Object.assign(new Text(), {
        text,
        fixed: true,
        top: 40 * i,
        fontFamily: new FontFamily("D"),
      }),
    );
  }
  const tag = `^RFW,H,1,2,1^FD6800^FS^RFW,H,2,26,1^FD${epc.toHexString()}^FS`;
  label.content.push(
    Object.assign(new Raw(), { data: symbol(lines[0], 610) + symbol(lines[1], 900) + tag }),
  );
  return label.generateZPL();
}

const server = http.createServer((request, response) => {
  let body = "";
  request.on("data", (chunk) => (body += chunk));
  request.on("end", () => response.end(makeLabel(JSON.parse(body))));
});
server.listen(0, "127.0.0.1", () => console.log(String(server.address().port)));
