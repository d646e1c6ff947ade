import type {
  ContractFuture,
  IgnitionModuleBuilder,
  NamedArtifactContractDeploymentFuture,
} from "@nomicfoundation/ignition-core";
import { ZeroAddress } from "ethers";
import { ROLES } from "../../src/sdk/roles";
import { HOUR } from "../../src/sdk/units";
import type { Deployment, TokenSettings } from "../file/settings";
import { UNISWAP_FACTORY, UNISWAP_ROUTER } from "../uniswap-artifacts";
import { type Core, listService } from "./core";
import { idFor } from "./proxies";

/** A contract that is being deployed, or the address of one that exists. */
export type Located = ContractFuture<string> | string;

export interface TokenSource {
  token: Located;
  /** The zero address for a token without a price. */
  feed: Located;
  maxAge: number;
}

export interface Venue {
  sources: Map<string, TokenSource>;
  sandbox?: NamedArtifactContractDeploymentFuture<string>;
  router?: Located;
  wrappedNative?: Located;
}

/** Sandbox feeds always report the current time, unless they are frozen. */
export const SANDBOX_MAX_AGE = HOUR;

export const usesSandbox = ({ tokens, router }: Deployment): boolean =>
  router === "sandbox" || Object.values(tokens).some((token) => "sandbox" in token);

/** The tokens, their feeds and the router, with all of them that are a sandbox's. */
export function tokensModule(
  m: IgnitionModuleBuilder,
  core: Core,
  deployment: Deployment,
  swaps: readonly (readonly [string, string])[],
): Venue {
  const uniswap =
    deployment.router === "sandbox" ? m.contract("UniswapV2Factory", UNISWAP_FACTORY, [ZeroAddress]) : undefined;
  const sandbox = usesSandbox(deployment)
    ? m.contract("Sandbox", [m.getAccount(0), uniswap ?? ZeroAddress])
    : undefined;
  const added = new Map<string, ReturnType<typeof m.call>>();

  function sourceOf(settings: TokenSettings): TokenSource {
    if ("address" in settings)
      return { token: settings.address, feed: settings.feed ?? ZeroAddress, maxAge: settings.maxPriceAge ?? 0 };
    if (sandbox === undefined) throw new Error("A sandbox token needs the sandbox.");
    const { symbol } = settings;
    const id = idFor(symbol);
    const token = settings.wrappedNative
      ? m.contract("SandboxWrappedNative", [`Sandbox ${symbol}`, symbol, sandbox], { id: `token_${id}` })
      : m.contract("SandboxToken", [`Sandbox ${symbol}`, symbol, settings.sandbox.decimals, sandbox], {
          id: `token_${id}`,
        });
    const feed = m.contract("SandboxFeed", [8, settings.sandbox.price, sandbox], { id: `feed_${id}` });
    added.set(symbol, m.call(sandbox, "addToken", [token, feed], { id: `add_${id}` }));
    return { token, feed, maxAge: SANDBOX_MAX_AGE };
  }

  const tokens = Object.values(deployment.tokens);
  const sources = new Map(tokens.map((settings) => [settings.symbol, sourceOf(settings)]));
  const wrappedNative = sources.get(tokens.find((token) => token.wrappedNative)?.symbol ?? "")?.token;
  const router = uniswap
    ? m.contract("UniswapV2Router02", UNISWAP_ROUTER, [uniswap, wrappedNative ?? ZeroAddress])
    : deployment.router;

  const pools = new Map(swaps.map((symbols) => [[...symbols].sort().map(idFor).join("__"), [...symbols].sort()]));
  for (const [id, symbols] of uniswap && sandbox ? pools : []) {
    const after = symbols.flatMap((symbol) => added.get(symbol) ?? []);
    const pooled = symbols.flatMap((symbol) => sources.get(symbol)?.token ?? []);
    // The sandbox cannot mint an existing token, so such a pool is left for others to fund.
    if (sandbox && after.length === 2) m.call(sandbox, "addPool", pooled, { id: `pool_${id}`, after });
  }

  if (router) m.call(core.authority, "grantRole", [ROLES.router, router, 0], { id: "routerRole" });
  for (const [role, location] of Object.entries({ router, sandbox, wrappedNative }))
    if (location) listService(m, core, role, location);
  return { sources, sandbox, router, wrappedNative };
}
