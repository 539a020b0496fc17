// Draws ZPL with the outside renderer. Each line of input is a JSON list of the ZPL, the width
// and height in mm, and the dots per mm; each line of output is a PNG in base64.
const readline = require("node:readline");

// The renderer needs this as it loads, and Debian 12's Node.js 18 does not have it.
globalThis.crypto ??= require("node:crypto").webcrypto;
const { ready } = require("zpl-renderer-js");

async function main() {
  const { api } = await ready;
  for await (const line of readline.createInterface({ input: process.stdin })) {
    console.log(await api.zplToBase64Async(...JSON.parse(line)));
  }
  process.exit(0);
}

main();
