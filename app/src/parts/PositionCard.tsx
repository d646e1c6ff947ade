import type { ReactNode } from "react";
import { positionFacts } from "../../../src/sdk/describe";
import type { Position } from "../../../src/sdk/market";
import { words } from "../../../src/sdk/text";
import { WAD } from "../../../src/sdk/units";
import { Charts } from "../charts/Charts";
import { HealthBar } from "../charts/bars";
import { Badges, Facts } from "./Facts";

interface Props {
  position: Position;
  /** The chain's time, against which a payment is overdue. */
  time: number;
  title?: ReactNode;
  onAnswer: (waiting: NonNullable<Position["waiting"]>) => void;
}

export function PositionCard({ position, time, title, onAnswer }: Props): ReactNode {
  const { label, health, nextDue, waiting, charts = [] } = position;
  const badges = [
    health !== undefined && health < WAD && "can be liquidated",
    nextDue !== undefined && nextDue.time <= time && "overdue",
    waiting !== undefined && "waits for you",
  ].filter((text) => text !== false);
  return (
    <article className="card position">
      <h3>
        {title ?? label} <Badges texts={badges} />
      </h3>
      {health !== undefined && <HealthBar health={health} />}
      <Facts facts={positionFacts(position)} />
      <Charts charts={charts} />
      {waiting && (
        <button type="button" className="primary" onClick={() => onAnswer(waiting)}>
          Review and {words(waiting.action).toLowerCase()}
        </button>
      )}
    </article>
  );
}
