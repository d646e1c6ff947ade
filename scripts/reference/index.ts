// Writes docs/reference from the contracts' NatSpec.
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { Command } from "commander";
import { PACKAGE_ROOT } from "../../deploy/artifacts";
import { readSources } from "./ast";
import { pagesOf } from "./pages";

const FOLDER = path.join(PACKAGE_ROOT, "docs/reference");

const program: Command = new Command("npm run reference --")
  .option("--check", "write nothing, and fail if a page is out of date")
  .action(({ check = false }: { check?: boolean }) => {
    const pages = Object.entries(pagesOf(readSources())).map(([name, text]) => ({
      name,
      file: path.join(FOLDER, name),
      text,
    }));
    if (check) {
      const stale = pages.find(({ file, text }) => !existsSync(file) || readFileSync(file, "utf8") !== text);
      if (stale) program.error(`docs/reference/${stale.name} is out of date. Run "npm run reference".`);
      return;
    }
    rmSync(FOLDER, { recursive: true, force: true });
    mkdirSync(FOLDER);
    for (const { file, text } of pages) writeFileSync(file, text);
  });
program.parse();
