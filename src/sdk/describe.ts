// What the command line and the app both say about a market or a position.
import type { Preview } from "./actions/run";
import type { Fact, Market, Position, Summary } from "./market";
import { type Amount, formatAmount, formatHealth, formatPercent, formatTime } from "./units";

export const formatAmounts = (amounts: readonly Amount[] = []): string =>
  amounts.map(({ token, value }) => formatAmount(value, token)).join(", ");

/** What sets a market apart from one that runs as the admin made it. */
export const warningsOf = ({ paused, curated }: Pick<Summary, "paused"> & Pick<Market, "curated">): string[] =>
  [
    paused.newRisk && "new risk paused",
    paused.liquidation && "liquidation paused",
    !curated && "not the admin's",
  ].filter((warning) => warning !== false);

export const summaryFacts = (summary: Summary, { asset }: Pick<Market, "asset">): Fact[] => [
  ["Size", formatAmount(summary.assets, asset)],
  ["Cash", formatAmount(summary.cash, asset)],
  ["Lenders earn", formatPercent(summary.supplyRate)],
  ["Borrowers pay", formatPercent(summary.borrowRate)],
  ["Used", formatPercent(summary.utilization)],
];

export function positionFacts({
  lent,
  owed,
  posted,
  earned,
  health,
  liquidationPrice,
  nextDue,
  facts = [],
}: Position): Fact[] {
  const all: Fact[] = [
    ["Owed", formatAmounts(owed)],
    ["Lent", formatAmounts(lent)],
    ["Posted", formatAmounts(posted)],
    ["Earned", formatAmounts(earned)],
    ["Health", health === undefined ? "" : formatHealth(health)],
    [
      "Liquidation price",
      liquidationPrice ? `${formatAmounts([liquidationPrice.price])} per ${liquidationPrice.of.symbol}` : "",
    ],
    [
      "Next due",
      nextDue
        ? [nextDue.amount && formatAmounts([nextDue.amount]), formatTime(nextDue.time)].filter(Boolean).join(" on ")
        : "",
    ],
  ];
  return [...all.filter(([, value]) => value !== ""), ...facts];
}

export function previewFacts({ pays, receives, facts, approvals }: Preview): Fact[] {
  const moved: Fact[] = [
    ["You pay", formatAmounts(pays)],
    ["You receive", formatAmounts(receives)],
  ];
  const approved: Fact = ["Needs your approval for", formatAmounts(approvals)];
  return [...moved, ...facts, approved].filter(([, value]) => value !== "");
}
