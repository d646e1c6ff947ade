import type { ReactNode } from "react";
import { summaryFacts, warningsOf } from "../../../src/sdk/describe";
import { formatTime } from "../../../src/sdk/units";
import { useChain, useDeployment } from "../deployment";
import { Badges } from "../parts/Facts";
import { Empty, Loaded } from "../parts/States";
import { Table } from "../parts/Table";
import { marketLink, useTitle } from "../route";

export function MarketsPage(): ReactNode {
  const { usance } = useDeployment();
  const status = useChain(["status"], () => usance.status());
  useTitle("Markets");
  return (
    <>
      <h1>Markets</h1>
      <p className="lead">
        Lend, borrow or stake. Rates are simple and yearly{status.data && `, as of ${formatTime(status.data.time)}`}.
      </p>
      <div className="card">
        <Loaded query={status}>
          {({ markets: [first, ...rest] }) =>
            first === undefined ? (
              <Empty>This deployment has no markets yet.</Empty>
            ) : (
              <Table
                label="Markets"
                columns={[
                  { title: "Market" },
                  { title: "Secured by" },
                  ...summaryFacts(first, first).map(([title]) => ({ title, figure: true })),
                ]}
                rows={[first, ...rest].map((market) => [
                  <>
                    <a href={marketLink(market)}>{market.name}</a> <Badges texts={warningsOf(market)} />
                    <span className="line muted">{usance.market(market.address).module.title}</span>
                  </>,
                  market.securedBy,
                  ...summaryFacts(market, market).map(([, value]) => value),
                ])}
              />
            )
          }
        </Loaded>
      </div>
    </>
  );
}
