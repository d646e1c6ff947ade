import figuresFile from "./figures.json";

interface Figures {
  original: string;
  rows: Record<string, { budget: number; original: number; morphoBlue?: number; aaveV3?: number }>;
}

export const FIGURES: Record<string, Figures> = figuresFile;
export const COLUMNS = ["Row", "Gas", "Budget", "Original", "Change", "Morpho Blue", "Aave V3"];

export const count = (value: number | undefined): string => value?.toLocaleString("en-US") ?? "";
export const change = (value: number, base: number): string =>
  `${value > base ? "+" : ""}${((100 * (value - base)) / base).toFixed(1)}%`;

/** A market's rows beside the other systems' figures. `measured` goes by "market.row". */
export function rowsOf(market: string, measured: Record<string, number>): string[][] {
  const figures = FIGURES[market];
  if (figures === undefined) throw new Error(`figures.json has no rows for ${market}.`);
  return Object.entries(figures.rows).map(([row, { budget, original, morphoBlue, aaveV3 }]) => {
    const gas = measured[`${market}.${row}`];
    if (gas === undefined) throw new Error(`The benchmark did not measure ${market}.${row}.`);
    const beside = [count(original), change(gas, original), count(morphoBlue), count(aaveV3)];
    return [`${market}.${row}`, count(gas), `${count(budget)}${gas > budget ? " (over)" : ""}`, ...beside];
  });
}
