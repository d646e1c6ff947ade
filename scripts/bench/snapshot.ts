import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { format } from "prettier";
import { change, COLUMNS, count, FIGURES, rowsOf } from "./rows";

const SNAPSHOT = path.join(__dirname, "measured.json");
const PAGE = path.join(__dirname, "../../docs/gas.md");

const readSnapshot = (): Record<string, number> => JSON.parse(readFileSync(SNAPSHOT, "utf8")) as Record<string, number>;

/** A line for each row that costs over 1% more than in the snapshot. */
export function risesOver(measured: Record<string, number>): string[] {
  const snapshot = readSnapshot();
  return Object.entries(measured).flatMap(([row, gas]) => {
    const before = snapshot[row] ?? 0;
    return gas * 100 > before * 101
      ? [`${row} rose from ${count(before)} to ${count(gas)} (${change(gas, before)}).`]
      : [];
  });
}

export async function updateSnapshot(measured: Record<string, number>): Promise<void> {
  const all = { ...readSnapshot(), ...measured };
  writeFileSync(SNAPSHOT, `${JSON.stringify(all, null, 2)}\n`);
  const alignment = COLUMNS.map((_, column) => (column === 0 ? "---" : "--:"));
  const rows = [COLUMNS, alignment, ...Object.keys(FIGURES).flatMap((market) => rowsOf(market, all))];
  const table = rows.map((cells) => `| ${cells.join(" | ")} |\n`).join("");
  writeFileSync(
    PAGE,
    await format(readFileSync(PAGE, "utf8").replace(/^\| Row .*\n(\|.*\n)*/m, table), { parser: "markdown" }),
  );
}
