import type { Fact } from "../sdk/market";
import { plainText } from "../sdk/text";

/** It starts as a number does, and is no address or date. */
const FIGURE = /^(?!0x|\d{4}-)[-+$]?\d/;

/** Lays rows out in columns for a terminal. A column of figures is aligned to the right. */
export function table(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const lines = [header, ...rows].map((row) => row.map(plainText));
  const columns = header.map((_, column) => {
    const cells = lines.map((row) => row[column] ?? "");
    const width = cells.reduce((widest, cell) => Math.max(widest, cell.length), 0);
    const figures = cells.slice(1).every((cell) => cell === "" || FIGURE.test(cell));
    return cells.map((cell) => (figures ? cell.padStart(width) : cell.padEnd(width)));
  });
  return lines
    .map((_, row) =>
      columns
        .map((cells) => cells[row])
        .join("  ")
        .trimEnd(),
    )
    .join("\n");
}

/** Labels and their values, one a line and indented. */
export function factList(facts: readonly Fact[]): string {
  const width = Math.max(0, ...facts.map(([label]) => plainText(label).length));
  return facts.map(([label, value]) => `  ${plainText(label).padEnd(width)}  ${plainText(value)}`).join("\n");
}
