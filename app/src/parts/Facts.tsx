import type { ReactNode } from "react";
import type { Fact } from "../../../src/sdk/market";

/** Kept on one line. */
const DATE = /(\d{4}-\d\d-\d\d(?: \d\d:\d\d UTC)?)/;

/** Labels and values: as rows, or as a strip of large figures. */
export function Facts({ facts, look = "facts" }: { facts: readonly Fact[]; look?: "facts" | "figures" }): ReactNode {
  if (facts.length === 0) return null;
  return (
    <dl className={look}>
      {facts.map(([label, value], index) => (
        <div key={index}>
          <dt>{label}</dt>
          <dd>
            {value.split(DATE).map((part, place) =>
              place % 2 === 0 ? (
                part
              ) : (
                <time key={place} dateTime={part.slice(0, 10)}>
                  {part}
                </time>
              ),
            )}
          </dd>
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
