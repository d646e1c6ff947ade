import { type ReactNode, useState } from "react";
import { formatAmounts } from "../../../src/sdk/describe";
import { type Amount, formatTime, shortAddress } from "../../../src/sdk/units";
import { useChain, useDeployment } from "../deployment";
import { useWallet } from "../wallet/WalletProvider";
import { Empty, Loaded } from "./States";
import { Table } from "./Table";

const SHOWN = 20;

const signed = (amounts: readonly Amount[]): ReactNode => (
  <span>
    {amounts.map((amount, index) => (
      <span key={index} className="line">
        {amount.value > 0n && "+"}
        {formatAmounts([amount]).replace("-", "−")}
      </span>
    ))}
  </span>
);

const brief = (hex: string): ReactNode => <span title={hex}>{shortAddress(hex)}</span>;

/** A market's latest transactions, or the account's own movements in it. */
export function History({ market }: { market: string }): ReactNode {
  const { usance } = useDeployment();
  const { account = "" } = useWallet();
  const [wantsOwn, setWantsOwn] = useState(false);
  const own = wantsOwn && account !== "";

  const rows = useChain(
    ["history", market, own && account],
    async (): Promise<[string, number, string, Amount[]][]> => {
      if (!own)
        return (await usance.history(market)).map(({ what, time, sender, flows }) => [what, time, sender, flows]);
      const movements = (await usance.statement(account, { market })).slice(-SHOWN).reverse();
      return movements.map(({ what, time, transaction, amount }) => [what, time, transaction, [amount]]);
    },
  );
  const columns = [
    { title: "What" },
    { title: "When" },
    { title: own ? "Transaction" : "By" },
    { title: own ? "To your wallet" : "Into the market", figure: true },
  ];
  return (
    <section className="card history" aria-labelledby="history">
      <div className="spread">
        <h2 id="history">History</h2>
        {account !== "" && (
          <label className="check">
            <input type="checkbox" checked={own} onChange={({ target }) => setWantsOwn(target.checked)} />
            Only mine
          </label>
        )}
      </div>
      <Loaded query={rows}>
        {(all) =>
          all.length === 0 ? (
            <Empty>{own ? "You have moved nothing in this market." : "Nothing has happened here lately."}</Empty>
          ) : (
            <Table
              label="History"
              columns={columns}
              rows={all.map(([what, time, hex, flows]) => [what, formatTime(time), brief(hex), signed(flows)])}
            />
          )
        }
      </Loaded>
    </section>
  );
}
