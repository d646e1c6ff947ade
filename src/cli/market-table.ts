import { summaryFacts, warningsOf } from "../sdk/describe";
import type { Status } from "../sdk/usance";
import { table } from "./table";

export function marketTable({ markets }: Status): string {
  const facts = markets.map((market) => summaryFacts(market, market));
  const rows = markets.map((market, index) => [
    market.name,
    market.kind,
    ...(facts[index] ?? []).map(([, value]) => value),
    warningsOf(market).join(", "),
  ]);
  return table(["Market", "Type", ...(facts[0] ?? []).map(([label]) => label), ""], rows);
}
