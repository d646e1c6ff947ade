import type { ReactNode } from "react";
import type { Fact } from "../../../src/sdk/market";

/** Labels and values: as rows, or as a strip of large figures. */
export function Facts({ facts, look = "facts" }: { facts: readonly Fact[]; look?: "facts" | "figures" }): ReactNode {
  if (facts.length === 0) return null;
  return (
    <dl className={look}>
      {facts.map(([label, value], index) => (
        <div key={index}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

export const Badges = ({ texts }: { texts: readonly string[] }): ReactNode =>
  texts.map((text) => (
    <span key={text} className="badge">
      {text}
    </span>
  ));
