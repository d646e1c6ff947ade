import type { ReactNode } from "react";
import type { Chart } from "../../../src/sdk/market";
import { Schedule, TargetBar } from "./bars";
import { Curve } from "./Curve";

export const Charts = ({ charts }: { charts: readonly Chart[] }): ReactNode =>
  charts.map((chart) => (
    <figure key={chart.title}>
      <figcaption>{chart.title}</figcaption>
      {chart.type === "curve" && <Curve {...chart} />}
      {chart.type === "schedule" && <Schedule {...chart} />}
      {chart.type === "target" && <TargetBar {...chart} />}
    </figure>
  ));
