import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { PACKAGE_ROOT } from "./artifacts";
import { COMPILER } from "./compiler";

/** The compiler's standard JSON input. */
export interface CompilerInput {
  language: "Solidity";
  sources: Record<string, { content: string }>;
  settings: typeof COMPILER.settings;
}

/** Source files with all that they import, from the package and its dependencies. */
export function sourcesOf(names: readonly string[], root = PACKAGE_ROOT): CompilerInput {
  const { resolve } = createRequire(path.join(root, "package.json"));
  const sources: CompilerInput["sources"] = {};

  function add(name: string): void {
    if (name in sources) return;
    const own = path.join(root, name);
    const content = readFileSync(existsSync(own) ? own : resolve(name), "utf8");
    sources[name] = { content };
    for (const [, target = ""] of content.matchAll(/^import\s[^"]*"([^"]+)"/gm))
      add(target.startsWith(".") ? path.posix.join(path.posix.dirname(name), target) : target);
  }
  names.forEach(add);
  return { language: "Solidity", sources, settings: COMPILER.settings };
}
