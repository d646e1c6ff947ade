import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { parse, visit } from "@solidity-parser/parser";

type Range = [start: number, end: number];
type Node = { range?: Range };

/** One small fault, as a replacement of a range of a source file. */
export interface Mutant {
  /** It survives edits elsewhere in the file. */
  id: string;
  area: string;
  file: string;
  line: number;
  kind: "comparison" | "rounding" | "check" | "accrual" | "modifier";
  range: Range;
  /** The function around it, in bytes. */
  within: Range;
  original: string;
  replacement: string;
}

const FLIPPED: Record<string, string> = { "<": ">", ">": "<", "<=": ">=", ">=": "<=", "==": "!=", "!=": "==" };
const CHECK = /^(require\(|(\w+\.)*_?(check|require)(?!point)\w*\()/;
const ACCRUAL = /^(\w+(\(\))?\.)*_?(accrue|checkpoint|mark|settle|addInterest)\w*\(/;

const rangeOf = ({ range = [0, 0] }: Node): Range => [range[0], range[1] + 1];
const digest = (text: string): string => createHash("sha256").update(text).digest("hex");

function mutantsOf(root: string, file: string, area: string): Mutant[] {
  const source = readFileSync(path.join(root, file), "utf8");
  const textOf = (node: Node): string => source.slice(...rangeOf(node));
  const found: Mutant[] = [];
  const seen = new Map<string, number>();

  visit(parse(source, { range: true }), {
    FunctionDefinition(fn) {
      if (fn.body === null) return;
      const within = rangeOf(fn).map((index) => Buffer.byteLength(source.slice(0, index))) as Range;
      const add = (kind: Mutant["kind"], range: Range, replacement: string, context: string): void => {
        const key = [file, fn.name, kind, context.replace(/\s+/g, "")].join(" ");
        seen.set(key, (seen.get(key) ?? 0) + 1);
        const [id, line] = [
          digest(`${key} ${seen.get(key)}`).slice(0, 8),
          source.slice(0, range[0]).split("\n").length,
        ];
        found.push({ id, area, file, line, kind, range, within, original: source.slice(...range), replacement });
      };
      for (const modifier of fn.isConstructor ? [] : fn.modifiers)
        add("modifier", rangeOf(modifier), "", modifier.name);
      visit(fn.body, {
        BinaryOperation(node) {
          const flipped = FLIPPED[node.operator];
          const [left, right] = [textOf(node.left), textOf(node.right)];
          if (flipped) add("comparison", rangeOf(node), `${left} ${flipped} ${right}`, textOf(node));
        },
        FunctionCall(node) {
          const name = textOf(node.expression);
          const other = name.replace(/(Up|Down)$/, (direction) => (direction === "Up" ? "Down" : "Up"));
          if (other !== name) add("rounding", rangeOf(node.expression), other, textOf(node));
        },
        RevertStatement: (node) => add("check", rangeOf(node), "{}", textOf(node)),
        ExpressionStatement(node) {
          const text = textOf(node);
          if (CHECK.test(text)) add("check", rangeOf(node), "{}", text);
          else if (ACCRUAL.test(text)) add("accrual", rangeOf(node), "{}", text);
        },
      });
    },
  });
  return found;
}

/** Every mutant of an area's folders in a seeded order, in which the kinds take turns. */
export function candidates(root: string, area: string, folders: readonly string[], seed: string): Mutant[] {
  const all = folders
    .flatMap((folder) =>
      readdirSync(path.join(root, "contracts", folder), { recursive: true, encoding: "utf8" })
        .filter((name) => name.endsWith(".sol"))
        .flatMap((name) => mutantsOf(root, ["contracts", folder, ...name.split(path.sep)].join("/"), area)),
    )
    .sort((a, b) => (digest(seed + a.id) < digest(seed + b.id) ? -1 : 1));
  const turn = (mutant: Mutant): number => all.filter(({ kind }) => kind === mutant.kind).indexOf(mutant);
  return all
    .map((mutant) => ({ mutant, turn: turn(mutant) }))
    .sort((a, b) => a.turn - b.turn)
    .map(({ mutant }) => mutant);
}
