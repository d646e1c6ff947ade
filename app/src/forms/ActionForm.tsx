import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { type ReactNode, type SyntheticEvent, useEffect, useState } from "react";
import type { BoundAction, MarketClient } from "../../../src/sdk/client";
import { previewFacts } from "../../../src/sdk/describe";
import { words } from "../../../src/sdk/text";
import { shortAddress } from "../../../src/sdk/units";
import { messageOf } from "../deployment";
import { Facts } from "../parts/Facts";
import { useTrack } from "../parts/Transactions";
import { ConnectButton } from "../wallet/WalletMenu";
import { useWallet } from "../wallet/WalletProvider";
import { draftOf, SLIPPAGE, type Typed } from "./draft";
import { Field } from "./Field";

const TYPING_PAUSE = 200;
const SLIPPAGE_PARAM = {
  kind: "text",
  about: "Slippage, where there is a swap",
  example: "0.5%",
  optional: true,
} as const;

function useSettled<T>(value: T): T {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), TYPING_PAUSE);
    return () => clearTimeout(timer);
  }, [value]);
  return settled;
}

/** The form of any action, made from its parameters. It sends only what it has just previewed. */
export function ActionForm({
  market,
  name,
  given = {},
}: {
  market: MarketClient;
  name: string;
  given?: Typed;
}): ReactNode {
  const { account, wrongNetwork } = useWallet();
  const track = useTrack();
  const [typed, setTyped] = useState(given);
  const [sending, setSending] = useState(false);
  const [maxProblem, setMaxProblem] = useState("");
  const settled = useSettled(typed);
  const query = useQuery({
    queryKey: ["chain", "draft", market.address, name, account, settled],
    queryFn: () => draftOf(market, name, settled, account),
    placeholderData: keepPreviousData,
    enabled: !sending,
    gcTime: 0,
  });
  const draft = query.data;
  const current = typed === settled && !query.isPlaceholderData && !query.isError;
  const { about = "", params = {} } = market.module.actions[name] ?? {};

  function change(key: string, text: string): void {
    setMaxProblem("");
    setTyped((old) => ({ ...old, [key]: text }));
  }

  async function fillMax(key: string): Promise<void> {
    const { fields } = await draftOf(market, name, typed, account);
    change(key, (await params[key]?.max?.(await market.scope({ account }), fields[key]?.earlier ?? {})) ?? "");
  }

  async function submit(event: SyntheticEvent): Promise<void> {
    event.preventDefault();
    if (!current || draft?.args === undefined || sending || wrongNetwork) return;
    setSending(true);
    const done = await track(words(name), async (onProgress) => {
      const action = market.actions[name] as BoundAction<unknown>;
      const { hash, blockNumber } = await action.send(draft.args, { slippage: draft.slippage, onProgress });
      return `Transaction ${shortAddress(hash)} is in block ${blockNumber}.`;
    });
    if (done) setTyped({});
    setSending(false);
  }

  const fieldOf = ([key, param]: [string, (typeof params)[string] | typeof SLIPPAGE_PARAM]): ReactNode => {
    const state = draft?.fields[key];
    const canMax = "max" in param && account !== undefined && state?.earlier !== undefined;
    return (
      <Field
        key={key}
        name={key}
        param={param}
        text={typed[key] ?? (state?.choices && !param.optional ? (state.choices[0]?.value ?? "") : "")}
        state={state}
        onChange={(text) => change(key, text)}
        onMax={canMax ? () => void fillMax(key).catch((error: unknown) => setMaxProblem(messageOf(error))) : undefined}
      />
    );
  };
  const isRare = ([key, { optional, kind }]: [string, (typeof params)[string]]): boolean =>
    optional && kind !== "amount" && kind !== "flag" && !(key in given);
  const problem = maxProblem || (query.isError ? messageOf(query.error) : draft?.refusal);

  return (
    <form aria-label={words(name)} onSubmit={(event) => void submit(event)}>
      <p className="muted">{about}</p>
      {Object.entries(params)
        .filter((entry) => !isRare(entry))
        .map(fieldOf)}
      <details>
        <summary>More options</summary>
        {Object.entries(params).filter(isRare).map(fieldOf)}
        {fieldOf([SLIPPAGE, SLIPPAGE_PARAM])}
      </details>
      <div className="outcome" aria-live="polite" aria-busy={!current && !query.isError}>
        {problem ? (
          <p className="problem">{problem}</p>
        ) : (
          draft?.preview && <Facts facts={previewFacts(draft.preview)} />
        )}
      </div>
      {account === undefined ? (
        <ConnectButton />
      ) : (
        <button
          type="submit"
          className="primary"
          disabled={!current || draft?.preview === undefined || sending || wrongNetwork}
        >
          {sending ? "Waiting…" : wrongNetwork ? "Switch the network first" : words(name)}
        </button>
      )}
    </form>
  );
}
