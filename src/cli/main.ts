import { fail, finish } from "./exit";
import { buildProgram } from "./program";

// A reader such as `head` may stop listening, which is no failure.
process.stdout.on("error", (error: NodeJS.ErrnoException) => (error.code === "EPIPE" ? process.exit() : fail(error)));

buildProgram()
  .parseAsync()
  .then(() => finish(), fail);
