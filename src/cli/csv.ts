import { plainText } from "../sdk/text";

/** A figure is left for the spreadsheet to add up. */
export type Cell = string | { figure: string };

function encode(cell: Cell): string {
  if (typeof cell !== "string") return cell.figure;
  // A spreadsheet runs what starts as a formula does, and some split at a semicolon even inside quotes.
  const text = plainText(cell).replace(/(^|;)(?=\s*[=+\-@＝＋－＠])/g, "$1'");
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export const csv = (rows: readonly (readonly Cell[])[]): string =>
  rows.map((row) => row.map(encode).join(",")).join("\n");
