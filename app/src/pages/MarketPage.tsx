import { type ReactNode, useEffect, useState } from "react";
import type { MarketClient } from "../../../src/sdk/client";
import { summaryFacts, warningsOf } from "../../../src/sdk/describe";
import { sameAddress } from "../../../src/sdk/units";
import { Charts } from "../charts/Charts";
import { useChain } from "../deployment";
import { Actions, type Chosen } from "../forms/Actions";
import { Badges, Facts } from "../parts/Facts";
import { History } from "../parts/History";
import { PositionCard } from "../parts/PositionCard";
import { Empty, Loaded } from "../parts/States";
import { marketLink, useTitle } from "../route";
import { useWallet } from "../wallet/WalletProvider";

let handedOver: Chosen | undefined;

/** Goes to a market's page, with one of its forms filled in. */
export function openForm(market: { address: string }, chosen: Chosen): void {
  handedOver = chosen;
  window.location.hash = marketLink(market);
}

function Market({ market }: { market: MarketClient }): ReactNode {
  const { account, usance } = useWallet();
  const [chosen, setChosen] = useState(handedOver);
  useEffect(() => void (handedOver = undefined), []);
  const query = useChain(["market", market.address, account], async () => {
    const at = await usance.chain.snapshot();
    const [summary, own] = await Promise.all([
      market.read(at),
      account === undefined ? undefined : market.readAccount(account, at),
    ]);
    return { summary, positions: own?.positions, time: at.time };
  });
  const { summary, positions, time = 0 } = query.data ?? {};

  function answer(waiting: Chosen): void {
    setChosen(waiting);
    document.querySelector(".actions")?.scrollIntoView({ block: "nearest" });
  }
  return (
    <>
      <h1>
        {market.name} {summary && <Badges texts={warningsOf({ ...summary, ...market })} />}
      </h1>
      <p className="lead">
        {market.module.title}
        {summary && ` · ${summary.securedBy}`}
      </p>
      <div className="card">
        <Loaded query={query}>{(data) => <Facts look="figures" facts={summaryFacts(data.summary, market)} />}</Loaded>
      </div>
      <div className="columns">
        <Actions market={market} chosen={chosen} onChoose={setChosen} />
        <div className="stack">
          {positions && (
            <section className="stack" aria-labelledby="positions">
              <h2 id="positions">Your positions</h2>
              {positions.length === 0 && (
                <div className="card">
                  <Empty>You have nothing in this market.</Empty>
                </div>
              )}
              {positions.map((position, index) => (
                <PositionCard key={index} position={position} time={time} onAnswer={answer} />
              ))}
            </section>
          )}
          {summary && (
            <section className="card" aria-labelledby="about">
              <h2 id="about">About this market</h2>
              <Charts charts={summary.charts} />
              <Facts facts={[...summary.facts, ["Address", market.address]]} />
            </section>
          )}
        </div>
      </div>
      <History market={market.address} />
    </>
  );
}

export function MarketPage({ address }: { address: string }): ReactNode {
  const { markets } = useWallet().usance;
  const market = markets.find((each) => sameAddress(each.address, address) || (each.curated && each.name === address));
  useTitle(market?.name ?? "No such market");
  if (market) return <Market market={market} />;
  return (
    <>
      <h1>No such market</h1>
      <p className="lead">
        This deployment does not list it. <a href="#/">See all markets</a>.
      </p>
    </>
  );
}
