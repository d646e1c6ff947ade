#!/usr/bin/env node
const path = require("node:path");

const main = path.join(__dirname, "../dist/src/cli/main.js");
if (require("node:fs").existsSync(main)) {
  require(main);
} else {
  console.error('The command is not built yet. Run "npm run build".');
  process.exitCode = 1;
}
