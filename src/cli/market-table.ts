import type { Status } from "../sdk";
import { formatAmount, formatPercent } from "../sdk/units";
import { table } from "./table";

export function marketTable({ markets }: Status): string {
  const rows = markets.map(
    ({ name, kind, curated, asset, assets, cash, supplyRate, borrowRate, utilization, paused }) => [
      name,
      kind,
      formatAmount(assets, asset),
      formatAmount(cash, asset),
      ...[supplyRate, borrowRate, utilization].map(formatPercent),
      [paused.newRisk && "new risk paused", paused.liquidation && "liquidation paused", !curated && "not the admin's"]
        .filter(Boolean)
        .join(", "),
    ],
  );
  return table(["Market", "Type", "Assets", "Cash", "Lenders earn", "Borrowers pay", "Used", ""], rows);
}
