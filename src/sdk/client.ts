import type { Signer, TransactionReceipt } from "ethers";
import type { Action, Earlier, Scope } from "./actions/action";
import { type Preview, previewPlan, type Progress, sendPlan } from "./actions/run";
import type { Chain, Snapshot } from "./chain/chain";
import { revertDataOf } from "./chain/faults";
import { InputError } from "./errors/errors";
import { type Explain, explainer } from "./errors/explain";
import type { Holdings, Market, MarketModule, Summary } from "./market";
import { WAD } from "./units";

/** The chain, and who signs on it. */
export interface Session {
  chain: Chain;
  signer(): Promise<Signer>;
}

export interface ActionOptions {
  /** How far below its quote a swap or a seizure may come out, with 18 decimals. 0.5% by default. */
  slippage?: bigint;
  /** Previews for this account instead of the signer. */
  account?: string;
  /** Called as each transaction goes out. */
  onProgress?: (progress: Progress) => void;
}

export interface BoundAction<Args> {
  /** Reads arguments as a person types them, with amounts in whole tokens. */
  parse(typed: Readonly<Record<string, string | undefined>>, options?: ActionOptions): Promise<Args>;
  /** Simulates the action. It throws a `RefusalError` with the reason if the action would fail. */
  preview(args: Args, options?: ActionOptions): Promise<Preview>;
  /** Simulates, approves and sends the action, and waits until it is mined. */
  send(args: Args, options?: ActionOptions): Promise<TransactionReceipt>;
}

/** The client of a market of that module. */
export type ClientOf<Module> =
  Module extends MarketModule<infer M, infer State, infer Account, infer Actions, infer Kind>
    ? M & {
        kind: Kind;
        module: Module;
        explain: Explain;
        read(at?: Snapshot): Promise<State>;
        readAccount(account: string, at?: Snapshot): Promise<Account>;
        /** What an action's `params` and `allowed` take. */
        scope(options?: ActionOptions): Promise<Scope<M>>;
        actions: { [Name in keyof Actions]: BoundAction<Parameters<Actions[Name]["plan"]>[0]> };
      }
    : never;

/** The client of a market of any type. */
export type MarketClient = ClientOf<MarketModule>;

const DEFAULT_SLIPPAGE = WAD / 200n;

/** Reads the typed arguments in order. With `partial`, one that is missing is left out. */
export async function parseArgs<M>(
  params: Action<M, never>["params"],
  typed: Readonly<Record<string, string | undefined>>,
  scope: Scope<M>,
  partial = false,
): Promise<Earlier> {
  const args: Record<string, unknown> = {};
  for (const [name, param] of Object.entries(params)) {
    const text = typed[name];
    if (text !== undefined && text.trim() !== "") args[name] = await param.parse(text, scope, args);
    else if (!param.optional && !partial)
      throw new InputError(`The ${name} is missing.`, `Give one like ${param.example}.`);
  }
  return args;
}

export function createClient(module: MarketModule, market: Market, session: Session): MarketClient {
  const { chain } = session;
  const explain = explainer(market, module.errors);

  /** Views revert too, as for an unknown loan or a stale price. */
  async function explained<T>(at: Snapshot, work: Promise<T>): Promise<T> {
    try {
      return await work;
    } catch (error) {
      const data = revertDataOf(error);
      throw data === undefined ? error : await explain(data, at);
    }
  }

  async function scope({ account, slippage = DEFAULT_SLIPPAGE }: ActionOptions = {}): Promise<Scope<Market>> {
    if (slippage < 0n || slippage > WAD) throw new InputError("The slippage is out of range.", "Give 0% to 100%.");
    return {
      market,
      slippage,
      at: await chain.snapshot(),
      account: account ?? (await (await session.signer()).getAddress()),
    };
  }

  const bind = (action: Action<Market, never>): BoundAction<never> => ({
    async parse(typed, options) {
      const now = await scope(options);
      return (await explained(now.at, parseArgs(action.params, typed, now))) as never;
    },
    async preview(args, options) {
      const now = await scope(options);
      return previewPlan(await explained(now.at, action.plan(args, now)), now.at, now.account, explain);
    },
    async send(args, options) {
      const now = await scope({ slippage: options?.slippage });
      const plan = await explained(now.at, action.plan(args, now));
      return sendPlan(plan, now.at, await session.signer(), explain, options?.onProgress);
    },
  });

  return {
    ...market,
    module,
    explain,
    scope,
    async read(given?: Snapshot): Promise<Summary> {
      const at = given ?? (await chain.snapshot());
      return explained(at, module.read(market, at));
    },
    async readAccount(account: string, given?: Snapshot): Promise<Holdings> {
      const at = given ?? (await chain.snapshot());
      return explained(at, module.readAccount(market, at, account));
    },
    actions: Object.fromEntries(Object.entries(module.actions).map(([name, action]) => [name, bind(action)])),
  };
}
