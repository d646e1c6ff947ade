import type { ReactNode } from "react";
import type { MarketClient } from "../../../src/sdk/client";
import { formatAmounts } from "../../../src/sdk/describe";
import { words } from "../../../src/sdk/text";
import { useChain } from "../deployment";
import { useWallet } from "../wallet/WalletProvider";
import { ActionForm } from "./ActionForm";
import type { Typed } from "./draft";

/** The open form, and what it starts with. It is never read from a link, which a stranger could have written. */
export interface Chosen {
  action: string;
  args?: Typed;
}

const GROUPS = ["lend", "borrow", "manage"] as const;

function Balances({ market, account }: { market: MarketClient; account: string }): ReactNode {
  const { usance } = useWallet();
  const { data } = useChain(["held", market.address, account], async () => {
    const at = await usance.chain.snapshot();
    const held = market.tokens.map(async (token) => ({ token, value: await at.erc20(token).balanceOf(account) }));
    return formatAmounts(await Promise.all(held));
  });
  return data && <p className="muted">In your wallet: {data}</p>;
}

/** All that the account can do in a market. A role's actions show only to those who hold it. */
export function Actions({
  market,
  chosen,
  onChoose,
}: {
  market: MarketClient;
  chosen?: Chosen;
  onChoose: (chosen: Chosen) => void;
}): ReactNode {
  const { account } = useWallet();
  const all = Object.entries(market.module.actions);
  const { data: held = [] } = useChain(
    ["allowed", market.address, account],
    async () => {
      const scope = await market.scope({ account });
      return (
        await Promise.all(all.map(async ([name, action]) => ((await action.allowed?.(scope)) ? [name] : [])))
      ).flat();
    },
    account !== undefined,
  );
  const offered = all.filter(
    ([name, action]) => !("allowed" in action) || held.includes(name) || (name === chosen?.action && chosen.args),
  );
  const inGroup = (wanted: string): string[] =>
    offered.filter(([, { group }]) => group === wanted).map(([name]) => name);
  const [name = "", { group } = { group: "" }] = offered.find(([each]) => each === chosen?.action) ?? offered[0] ?? [];

  return (
    <section className="card actions" aria-label="Actions">
      <div className="tabs" role="group" aria-label="Kind of action">
        {GROUPS.filter((each) => inGroup(each).length > 0).map((each) => (
          <button
            type="button"
            key={each}
            aria-pressed={each === group}
            onClick={() => onChoose({ action: inGroup(each)[0] ?? "" })}
          >
            {words(each)}
          </button>
        ))}
      </div>
      <div className="chips" role="group" aria-label="Action">
        {inGroup(group).map((each) => (
          <button type="button" key={each} aria-pressed={each === name} onClick={() => onChoose({ action: each })}>
            {words(each)}
          </button>
        ))}
      </div>
      <ActionForm
        key={JSON.stringify([name, account, chosen?.args])}
        market={market}
        name={name}
        given={chosen?.action === name ? chosen.args : undefined}
      />
      {account !== undefined && <Balances market={market} account={account} />}
    </section>
  );
}
