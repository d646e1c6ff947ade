import type { ReactNode } from "react";
import type { Chart } from "../../../src/sdk/market";

const compact = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 3 });
const show = (value: number, unit: string): string => `${compact.format(value)}${unit === "%" ? "%" : ""}`;
const named = ({ label, unit }: { label: string; unit: string }): string =>
  unit === "%" ? label : `${label}, ${unit}`;

/** Round values from 0 to just past `most`. */
function ticksTo(most: number): number[] {
  if (!(most > 0)) return [0, 1];
  const power = 10 ** Math.floor(Math.log10(most / 4));
  const step = power * ([1, 2, 2.5, 5].find((factor) => factor * power * 4 >= most) ?? 10);
  return Array.from({ length: Math.ceil(most / step - 1e-9) + 1 }, (_, index) => index * step);
}

/** A curve with today's point. Only the line is drawn to scale, so the labels keep their size at any width. */
export function Curve({ points, today, x, y }: Extract<Chart, { type: "curve" }>): ReactNode {
  const [xs = [], ys = []] = [0, 1].map((axis) =>
    ticksTo(Math.max(...[...points, today].map((point) => point[axis] ?? 0))),
  );
  const across = (value: number): number => (100 * value) / (xs.at(-1) ?? 1);
  const down = (value: number): number => 100 - (100 * value) / (ys.at(-1) ?? 1);
  const line = points.map(([a, b]) => `${across(a)},${down(b)}`).join(" ");
  const now = `Today: ${show(today[1], y.unit)} at ${show(today[0], x.unit)}`;
  return (
    <div className="curve" role="img" aria-label={`${named(y)} against ${named(x)}. ${now}.`}>
      <div className="spread muted">
        <span>{named(y)}</span>
        <span className="today">{now}</span>
      </div>
      <svg>
        {ys.map((tick) => (
          <g key={tick}>
            <line className="grid" x1="0" x2="100%" y1={`${down(tick)}%`} y2={`${down(tick)}%`} />
            <text x={-8} y={`${down(tick)}%`} dy={4} textAnchor="end">
              {show(tick, y.unit)}
            </text>
          </g>
        ))}
        {xs.map((tick) => (
          <text key={tick} x={`${across(tick)}%`} y="100%" dy={18} textAnchor="middle">
            {show(tick, x.unit)}
          </text>
        ))}
        <svg viewBox="0 0 100 100" preserveAspectRatio="none" width="100%" height="100%">
          <polygon
            className="area"
            points={`${across(points[0]?.[0] ?? 0)},100 ${line} ${across(points.at(-1)?.[0] ?? 0)},100`}
          />
          <polyline points={line} />
        </svg>
        <circle cx={`${across(today[0])}%`} cy={`${down(today[1])}%`} r={6} />
      </svg>
      <div className="muted axis">{named(x)}</div>
    </div>
  );
}
