import type { ReactNode } from "react";
import { formatAmounts } from "../../../src/sdk/describe";
import type { Chart } from "../../../src/sdk/market";
import { formatHealth, formatPercent, formatTime, greatest, ratio, toFloat } from "../../../src/sdk/units";

const MAX_PAYMENTS = 12;
const width = (part: number): string => `${Math.min(100, Math.max(0, 100 * part))}%`;

/** A bar filled to `part`, with a labelled mark at `mark`. Both run from 0 to 1. */
function Gauge({
  part,
  mark,
  markLabel,
  tone,
  label,
}: {
  part: number;
  mark: number;
  markLabel: string;
  tone: string;
  label: string;
}): ReactNode {
  return (
    <div className="gauge" role="img" aria-label={label}>
      <div className="track">
        <div className={`fill ${tone}`} style={{ width: width(part) }} />
      </div>
      <span className="mark" style={{ left: width(mark) }}>
        {markLabel}
      </span>
    </div>
  );
}

export function HealthBar({ health }: { health: bigint }): ReactNode {
  const value = toFloat(health);
  const tone = value < 1.1 ? "bad" : value < 1.3 ? "warn" : "good";
  // From 0.5 to 2.5.
  return (
    <Gauge
      part={(value - 0.5) / 2}
      mark={0.25}
      markLabel="Liquidation"
      tone={tone}
      label={`Health ${formatHealth(health)}, liquidation below 1`}
    />
  );
}

export function TargetBar({ value, target }: Extract<Chart, { type: "target" }>): ReactNode {
  const end = greatest(1n, (greatest(value, target) * 5n) / 4n);
  const text = target === 0n ? "There is no target yet" : `${formatPercent(ratio(value, target))} of the target`;
  return (
    <>
      <Gauge
        part={toFloat(ratio(value, end))}
        mark={Math.max(0.06, toFloat(ratio(target, end)))}
        markLabel="Target"
        tone={value < target ? "warn" : "good"}
        label={text}
      />
      <p className="muted">{text}</p>
    </>
  );
}

export function Schedule({ payments }: Extract<Chart, { type: "schedule" }>): ReactNode {
  const largest = payments.reduce((most, { amount }) => greatest(most, amount.value), 1n);
  const hidden = payments.length - MAX_PAYMENTS;
  const shown = hidden > 0 ? [...payments.slice(0, MAX_PAYMENTS - 1), ...payments.slice(-1)] : payments;
  return (
    <>
      <ol className="schedule">
        {shown.map(({ time, amount }, index) => (
          <li key={index}>
            <span>{formatTime(time).slice(0, 10)}</span>
            <span className="track">
              <span className="fill good" style={{ width: width(toFloat(ratio(amount.value, largest))) }} />
            </span>
            <span className="figure">{formatAmounts([amount])}</span>
          </li>
        ))}
      </ol>
      {hidden > 0 && <p className="muted">{hidden} more come before the last.</p>}
    </>
  );
}
