import { isAlias, isMap, isScalar, isSeq, LineCounter, parseAllDocuments, type ParsedNode, type YAMLError } from "yaml";
import { FileError, type Problem } from "./problems";

export interface Entry {
  key: string;
  line: number;
  value: Tree;
}

/** YAML with every value still as it was typed, so that `0x12` and `1.000` reach the readers as text. */
export type Tree = { line: number; size: number } & (
  { type: "text"; text: string } | { type: "list"; items: Tree[] } | { type: "map"; entries: Entry[] }
);

/** Counted with aliases expanded. Five hundred markets have about 20,000 values. */
const MAX_VALUES = 200_000;
const MAX_DEPTH = 32;

/** Keys match whatever their letter case, and with or without separators. */
export const keyId = (key: string): string => key.toLowerCase().replace(/[\s_-]/g, "");

function syntaxProblem({ code, message, pos }: YAMLError, lines: LineCounter): Problem {
  const fixes: Partial<Record<YAMLError["code"], string>> = {
    TAB_AS_INDENT: "Indent with spaces.",
    MISSING_CHAR: "Check the colons, quotes and brackets here.",
  };
  const cause = `This is not valid YAML: ${message.slice(0, 120).replace(/\.$/, "")}.`;
  return {
    line: lines.linePos(pos[0]).line,
    cause,
    fix: fixes[code] ?? "Check the indentation, and that a colon and a space follow each key.",
  };
}

class Converter {
  private readonly anchors = new Map<string, Tree>();

  constructor(
    private readonly file: string,
    private readonly lines: LineCounter,
  ) {}

  convert(node: ParsedNode | null, parentLine: number, depth: number): Tree {
    const line = node === null ? parentLine : this.lines.linePos(node.range[0]).line;
    if (depth > MAX_DEPTH)
      this.refuse(line, "The values are nested too deeply.", "No setting goes more than six levels down.");
    if (isAlias(node)) {
      return (
        this.anchors.get(node.source) ??
        this.refuse(line, `The alias *${node.source.slice(0, 40)} has no anchor before it.`, "Define it first.")
      );
    }
    const tree = this.build(node, line, depth + 1);
    if (tree.size > MAX_VALUES) {
      this.refuse(
        line,
        "With its aliases expanded, the file has too many values.",
        "Use fewer aliases, and none within aliases.",
      );
    }
    if (node?.anchor) this.anchors.set(node.anchor, tree);
    return tree;
  }

  private build(node: ParsedNode | null, line: number, depth: number): Tree {
    if (isSeq(node)) {
      const items = node.items.map((item) => this.convert(item, line, depth));
      return { type: "list", line, items, size: items.reduce((sum, { size }) => sum + size, 1) };
    }
    if (!isMap(node)) {
      const typed = isScalar(node) ? node.source.trim() : "";
      const text = isScalar(node) && node.type === "PLAIN" && /^(~|null)$/i.test(typed) ? "" : typed;
      // Word processors curl the quotes that YAML would have removed.
      return { type: "text", line, size: 1 + (text.length >> 6), text: text.replace(/^[“‘„](.*)[”’“]$/, "$1") };
    }
    const all = node.items.map(({ key, value }): Entry => {
      const name = this.convert(key, line, depth);
      if (name.type !== "text")
        return this.refuse(name.line, "A key must be a word.", "Remove the brackets around it.");
      return { key: name.text, line: name.line, value: this.convert(value, name.line, depth) };
    });
    const size = all.reduce((sum, { value }) => sum + value.size, 1);
    return { type: "map", line, size, entries: size > MAX_VALUES ? [] : this.merged(all) };
  }

  /** Applies `<<: *anchor`. A key that the map has itself wins. */
  private merged(all: Entry[]): Entry[] {
    const entries = all.filter(({ key }) => key !== "<<");
    const taken = new Set(entries.map(({ key }) => keyId(key)));
    for (const { value, line } of all.filter(({ key }) => key === "<<")) {
      for (const source of value.type === "list" ? value.items : [value]) {
        if (source.type !== "map") return this.refuse(line, "Only a map can be merged.", "Point << at one.");
        const added = source.entries.filter(({ key }) => !taken.has(keyId(key)));
        for (const entry of added) {
          taken.add(keyId(entry.key));
          entries.push(entry);
        }
      }
    }
    return entries;
  }

  private refuse(line: number, cause: string, fix: string): never {
    throw new FileError(this.file, [{ line, cause, fix }]);
  }
}

export function parseTree(file: string, text: string): Tree {
  const refuse = (problem: Problem): never => {
    throw new FileError(file, [problem]);
  };
  if (text.includes("\0")) refuse({ cause: "This is not a text file.", fix: "Save the deployment as plain YAML." });
  const nested = new RegExp(`(?:[[{] ?){${MAX_DEPTH}}|(?:[-?] ){${MAX_DEPTH}}`).exec(text);
  if (nested) {
    const line = text.slice(0, nested.index).split("\n").length;
    if (!/^\s*#/.test(text.split("\n")[line - 1] ?? ""))
      refuse({ line, cause: "The values are nested too deeply.", fix: "Remove the extra levels." });
  }

  const lines = new LineCounter();
  const documents = parseAllDocuments(text, {
    schema: "failsafe",
    uniqueKeys: false,
    prettyErrors: false,
    lineCounter: lines,
  });
  const errors = documents.flatMap((document) => document.errors);
  if (errors.length > 0)
    throw new FileError(
      file,
      errors.map((error) => syntaxProblem(error, lines)),
    );

  const converter = new Converter(file, lines);
  const [first, second] = documents
    .map(({ contents }) => converter.convert(contents, 1, 0))
    .filter((tree) => tree.type !== "text" || tree.text !== "");
  if (second)
    refuse({ line: second.line, cause: "A second YAML document starts here.", fix: "Keep one deployment in a file." });
  return first ?? refuse({ cause: "The file is empty.", fix: "Start from the example, usance.yaml." });
}
