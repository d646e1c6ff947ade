import type { ReactNode } from "react";
import { formatAmounts } from "../../../src/sdk/describe";
import { sumByToken } from "../../../src/sdk/units";
import type { Portfolio } from "../../../src/sdk/usance";
import { words } from "../../../src/sdk/text";
import { useChain } from "../deployment";
import { PositionCard } from "../parts/PositionCard";
import { Empty, Loaded } from "../parts/States";
import { marketLink, useTitle } from "../route";
import { ConnectButton } from "../wallet/WalletMenu";
import { useWallet } from "../wallet/WalletProvider";
import { openForm } from "./MarketPage";

function Positions({ positions, time }: Portfolio): ReactNode {
  if (positions.length === 0) {
    return (
      <div className="card">
        <Empty>
          <p>This account has no positions.</p>
          <a href="#/">See the markets</a>
        </Empty>
      </div>
    );
  }
  return (
    <>
      <div className="card">
        <dl className="figures">
          {(["lent", "owed", "posted", "earned"] as const).map((kind) => {
            const sums = sumByToken(positions.flatMap((position) => position[kind] ?? [])).filter(
              ({ value }) => value > 0n,
            );
            return (
              <div key={kind}>
                <dt>{words(kind)}</dt>
                {sums.length === 0 && <dd>Nothing</dd>}
                {sums.map((sum) => (
                  <dd key={sum.token.address}>{formatAmounts([sum])}</dd>
                ))}
              </div>
            );
          })}
        </dl>
      </div>
      <h2>Positions, the urgent ones first</h2>
      <div className="tiles">
        {positions.map((position, index) => (
          <PositionCard
            key={index}
            position={position}
            time={time}
            title={
              <>
                <a href={marketLink(position.market)}>{position.market.name}</a> · {position.label}
              </>
            }
            onAnswer={(waiting) => openForm(position.market, waiting)}
          />
        ))}
      </div>
    </>
  );
}

export function PortfolioPage(): ReactNode {
  const { account, usance } = useWallet();
  const portfolio = useChain(["portfolio", account], () => usance.portfolio(account ?? ""), account !== undefined);
  useTitle("Portfolio");
  return (
    <>
      <h1>Portfolio</h1>
      <p className="lead">{account ?? "All that an account has lent, owes, posted and earned."}</p>
      {account === undefined ? (
        <div className="card">
          <Empty>
            <p>Choose an account to see its positions.</p>
            <ConnectButton />
          </Empty>
        </div>
      ) : (
        <Loaded query={portfolio}>{(data) => <Positions {...data} />}</Loaded>
      )}
    </>
  );
}
