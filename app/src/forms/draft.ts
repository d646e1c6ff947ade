import { ZeroAddress } from "ethers";
import type { Earlier } from "../../../src/sdk/actions/action";
import type { Preview } from "../../../src/sdk/actions/run";
import { revertDataOf } from "../../../src/sdk/chain/faults";
import type { BoundAction, MarketClient } from "../../../src/sdk/client";
import { ConnectionError } from "../../../src/sdk/errors/errors";
import { parsePercent } from "../../../src/sdk/units";
import { messageOf } from "../deployment";

export type Typed = Readonly<Record<string, string>>;

export const SLIPPAGE = "slippage";

export interface FieldState {
  /** What the field holds: what was typed, or else the first of its choices. */
  text: string;
  unit?: string;
  choices?: readonly { value: string; label: string }[];
  problem?: string;
  /** The arguments before it, once all that it may depend on are there. */
  earlier?: Earlier;
}

/** What a form's text comes to at one block. */
export interface Draft {
  fields: Record<string, FieldState>;
  slippage?: bigint;
  args?: Earlier;
  preview?: Preview;
  /** Why the action would fail. */
  refusal?: string;
}

export async function draftOf(
  market: MarketClient,
  name: string,
  typed: Typed,
  account: string | undefined,
): Promise<Draft> {
  const scope = await market.scope({ account: account ?? ZeroAddress });
  const draft: Draft = { fields: {} };
  async function sentenceFor(error: unknown): Promise<string> {
    if (error instanceof ConnectionError) throw error;
    const data = revertDataOf(error);
    return messageOf(data === undefined ? error : await market.explain(data, scope.at));
  }
  /** A unit or a choice may depend on a field that is still empty. */
  const hint = <T>(work: Promise<T> | undefined): Promise<T | undefined> | undefined =>
    work?.catch((error) => sentenceFor(error).then(() => undefined));

  const args: Record<string, unknown> = {};
  let complete = true;
  let subjectKnown = true;
  for (const [key, param] of Object.entries(market.module.actions[name]?.params ?? {})) {
    const earlier = subjectKnown ? { ...args } : undefined;
    const [unit, choices] = await Promise.all([
      hint(earlier && param.unit?.(scope, earlier)),
      hint(earlier && param.options?.(scope, earlier)),
    ]);
    const text = typed[key] ?? (param.optional ? undefined : choices?.[0]?.value) ?? "";
    const field: FieldState = (draft.fields[key] = { text, unit, choices, earlier });
    try {
      if (text.trim() !== "" && earlier) args[key] = await param.parse(text, scope, earlier);
    } catch (error) {
      field.problem = await sentenceFor(error);
    }
    if (field.problem !== undefined || (!param.optional && !(key in args))) {
      complete = false;
      if (param.options) subjectKnown = false;
    }
  }

  const slippage: FieldState = (draft.fields[SLIPPAGE] = { text: typed[SLIPPAGE] ?? "" });
  try {
    if (slippage.text.trim() !== "") draft.slippage = parsePercent(slippage.text);
  } catch (error) {
    slippage.problem = await sentenceFor(error);
  }
  if (!complete || slippage.problem !== undefined || account === undefined) return draft;

  try {
    const action = market.actions[name] as BoundAction<unknown>;
    return { ...draft, args, preview: await action.preview(args, { account, slippage: draft.slippage }) };
  } catch (error) {
    return { ...draft, refusal: await sentenceFor(error) };
  }
}
