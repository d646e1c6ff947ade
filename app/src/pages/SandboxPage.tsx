import { type ReactNode, type SyntheticEvent, useState } from "react";
import { keeperPass } from "../../../src/keeper/pass";
import { RefusalError } from "../../../src/sdk/errors/errors";
import type { SandboxToken } from "../../../src/sdk/sandbox";
import { DAY, formatAmount, formatDuration, formatNumber, formatTime, parsePrice } from "../../../src/sdk/units";
import { useChain, useDeployment } from "../deployment";
import { Empty, Loaded } from "../parts/States";
import { Table } from "../parts/Table";
import { useTrack } from "../parts/Transactions";
import { useTitle } from "../route";
import { ConnectButton } from "../wallet/WalletMenu";
import { useWallet } from "../wallet/WalletProvider";

const JUMPS = [1, 7, 30, 90].map((days) => days * DAY);

function PriceForm({ token }: { token: SandboxToken }): ReactNode {
  const { usance } = useWallet();
  const track = useTrack();
  const [text, setText] = useState("");

  async function submit(event: SyntheticEvent): Promise<void> {
    event.preventDefault();
    const done = await track(`Price of ${token.symbol}`, async () => {
      const price = parsePrice(text);
      await usance.sandbox.setPrice(token, price);
      return `It is now $${formatNumber(price, 8)}.`;
    });
    if (done) setText("");
  }
  return (
    <form className="inline" aria-label={`Price of ${token.symbol}`} onSubmit={(event) => void submit(event)}>
      <div className="control">
        <input
          aria-label={`New price of ${token.symbol} in US dollars`}
          inputMode="decimal"
          placeholder="$"
          value={text}
          onChange={({ target }) => setText(target.value)}
        />
      </div>
      <button type="submit" disabled={text.trim() === ""}>
        Set
      </button>
    </form>
  );
}

function Tokens(): ReactNode {
  const { usance, account, wrongNetwork } = useWallet();
  const track = useTrack();
  const query = useChain(["sandbox", account], async () => {
    const [tokens, at] = await Promise.all([usance.sandbox.tokens(), usance.chain.snapshot()]);
    return Promise.all(
      tokens.map(async (token) => ({
        token,
        held: account === undefined ? undefined : await at.erc20(token).balanceOf(account),
      })),
    );
  });
  const drip = (token: SandboxToken): void =>
    void track("Faucet", async () => `You received ${formatAmount(await usance.sandbox.faucet(token), token)}.`);
  const figures = ["Price", "You hold", "New price", "Faucet"].map((title) => ({ title, figure: true }));
  return (
    <section className="card" aria-labelledby="tokens">
      <h2 id="tokens">Tokens and prices</h2>
      <p className="muted">
        The faucet gives $100,000 of each token once a day. A new price moves its Uniswap pools too.
      </p>
      <Loaded query={query}>
        {(all) => (
          <Table
            label="Sandbox tokens"
            columns={[{ title: "Token" }, ...figures]}
            rows={all.map(({ token, held }) => [
              token.symbol,
              token.price === undefined ? "Stale" : `$${formatNumber(token.price, 18)}`,
              held === undefined ? "–" : formatAmount(held, token),
              <PriceForm token={token} />,
              <button type="button" disabled={account === undefined || wrongNetwork} onClick={() => drip(token)}>
                Get {token.symbol}
              </button>,
            ])}
          />
        )}
      </Loaded>
    </section>
  );
}

function Clock(): ReactNode {
  const { usance } = useDeployment();
  const track = useTrack();
  const { data: time } = useChain(["time"], async () => (await usance.chain.snapshot()).time);
  const jump = (seconds: number): void =>
    void track("Time travel", async () => `It is now ${formatTime(await usance.sandbox.warp(seconds))}.`);
  return (
    <section className="card" aria-labelledby="clock">
      <h2 id="clock">Time travel</h2>
      <p className="muted">On the chain it is {time === undefined ? "…" : formatTime(time)}. There is no way back.</p>
      <div className="chips">
        {JUMPS.map((seconds) => (
          <button type="button" key={seconds} onClick={() => jump(seconds)}>
            Pass {formatDuration(seconds)}
          </button>
        ))}
      </div>
    </section>
  );
}

function DueWork(): ReactNode {
  const { usance, account, wrongNetwork } = useWallet();
  const track = useTrack();
  const due = useChain(
    ["due", account],
    () => keeperPass(usance, { dryRun: true, unprofitable: true }),
    account !== undefined,
  );

  async function work(): Promise<string> {
    const entries = await keeperPass(usance, { unprofitable: true });
    const failed = entries.find(({ outcome }) => outcome === "failed");
    if (failed) throw new RefusalError(`${failed.market}: ${failed.job}: ${failed.detail}`);
    return `${entries.length} ${entries.length === 1 ? "job was" : "jobs were"} done.`;
  }
  return (
    <section className="card" aria-labelledby="due">
      <h2 id="due">Liquidations and other due work</h2>
      <p className="muted">Lower a price or pass some time, and loans turn up here. Anyone may do this work.</p>
      {account === undefined ? (
        <Empty>
          <ConnectButton />
        </Empty>
      ) : (
        <Loaded query={due}>
          {(entries) =>
            entries.length === 0 ? (
              <Empty>Nothing is due.</Empty>
            ) : (
              <>
                <Table
                  label="Due work"
                  columns={[{ title: "Market" }, { title: "Work" }, { title: "Outlook" }]}
                  rows={entries.map(({ market, job, detail }) => [market, job, detail])}
                />
                <button
                  type="button"
                  className="primary"
                  disabled={wrongNetwork}
                  onClick={() => void track("Due work", work)}
                >
                  Do all of it
                </button>
              </>
            )
          }
        </Loaded>
      )}
    </section>
  );
}

export function SandboxPage(): ReactNode {
  const { local } = useDeployment();
  useTitle("Sandbox");
  return (
    <>
      <h1>Sandbox</h1>
      <p className="lead">These tokens are worth nothing.{!local && " Only the admin can move their prices."}</p>
      <Tokens />
      {local && <Clock />}
      <DueWork />
    </>
  );
}
