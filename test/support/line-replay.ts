// Carries out the steps of the line's vectors on this project's contracts. The comparing is in the conformance test.
import type { ContractTransactionResponse } from "ethers";
import type { LineOfCredit, SandboxFeed, TestToken } from "../../src/sdk/generated/typechain";
import { ALL, deployCore, deployToken, fund, impersonate, type Signer, units } from "./core";
import { ethers } from "./hardhat";
import { deployLineMarket, idOf, KIND, pushing } from "./line";
import { deployFeed, deployPriceRouter } from "./prices";

export interface ObservedPosition extends Record<
  "deposit" | "principal" | "interestAccrued" | "interestRepaid" | "dRate" | "fRate",
  string
> {
  interestOwedNow: string | null;
  isOpen: boolean;
}

export interface Observed {
  status: string;
  positions: Record<string, ObservedPosition>;
  queue: string[];
  walletChange: Record<string, string>;
  debtValue?: Record<"principal" | "interest", string>;
  secured?: Record<
    "collateral" | "collateralValue" | "ratio" | "split" | "ownerTokens" | "operatorTokens" | "reserve",
    string
  >;
}

export interface Step {
  t: number;
  actor: string;
  action: string;
  args: Record<string, string>;
  result: "done" | "proposed" | "reverted";
  originalError?: string;
  observed: Observed;
}

export interface Scenario {
  name: string;
  kind: "plain" | "secured";
  ttl: number;
  minRatio?: string;
  defaultSplit?: string;
  tokens: Record<string, { decimals: number; price: string }>;
  steps: Step[];
}

export const CONSENTS = ["addCredit", "increaseCredit", "setRates"];
export const STARTING_TOKENS = 10_000_000;

export async function stageScenario(scenario: Scenario) {
  const core = await deployCore();
  const tokens: Record<string, TestToken> = {};
  const feeds: Record<string, SandboxFeed> = {};
  for (const [name, { decimals, price }] of Object.entries(scenario.tokens)) {
    tokens[name] = await deployToken(name, decimals);
    feeds[name] = await deployFeed(ethers.formatUnits(price, 8));
  }
  const oracle = await deployPriceRouter(
    core,
    Object.keys(tokens).map((name) => [tokens[name], feeds[name]]),
  );
  const market = await deployLineMarket(core, oracle, Object.values(tokens));
  const { arbiter, borrower, alice, bob, carol, stranger } = market;
  const [lenderD, stream] = core.users.slice(6);
  const actors: Record<string, Signer> = {
    arbiter,
    borrower,
    stranger,
    lenderA: alice,
    lenderB: bob,
    lenderC: carol,
    lenderD,
    oracle: core.admin,
  };

  const secured = scenario.kind === "secured";
  const parts = await (secured
    ? market.openSecured(BigInt(scenario.minRatio!), BigInt(scenario.defaultSplit!), scenario.ttl)
    : market.openLine(scenario.ttl));
  const { line, escrow, spigot } = parts;
  for (const token of Object.values(tokens)) {
    const whole = units(STARTING_TOKENS, await token.decimals());
    for (const actor of Object.values(actors)) {
      await fund(token, [actor], whole - (await token.balanceOf(actor)), secured ? [line, escrow] : [line]);
    }
  }

  /** The ids of positions by their names. One that was never opened gets an id that the line does not know. */
  const ids = new Map<string, string>();
  const id = (position: string) => ids.get(position) ?? idOf(2 ** 23);

  function consent(as: LineOfCredit, action: string, args: Step["args"]) {
    if (action === "setRates") return as.setRates(id(args.position), args.dRate, args.fRate);
    if (action === "increaseCredit") return as.increaseCredit(id(args.position), args.amount);
    return as.addCredit(args.dRate, args.fRate, args.amount, tokens[args.token], actors[args.lender]);
  }

  async function proposalFor(action: string, args: Step["args"]) {
    return (await line.proposals()).find(
      (each) =>
        each.kind === KIND[action as keyof typeof KIND] &&
        [each.amount, each.dRate, each.fRate].join() === [args.amount ?? 0, args.dRate ?? 0, args.fRate ?? 0].join() &&
        (action === "addCredit"
          ? each.lender === actors[args.lender].address && each.token === tokens[args.token].target
          : each.id === id(args.position)),
    );
  }

  /** Undefined for an action that only refreshes the original's stored state. */
  async function send({ actor, action, args, result }: Step): Promise<ContractTransactionResponse | undefined> {
    const [sender, token] = [actors[actor], tokens[args.token]];
    const [as, asEscrow, asSpigot] = [line.connect(sender), escrow.connect(sender), spigot.connect(sender)];
    const toReserve = () => line.interface.encodeFunctionData("claimToReserve", [token.target]);
    const calls: Record<string, () => Promise<ContractTransactionResponse | undefined>> = {
      revokeConsent: async () => as.revokeConsent((await proposalFor(args.of, args))?.number ?? 0),
      borrow: () => as.borrow(id(args.position), args.amount),
      depositAndRepay: () => as.depositAndRepay(args.amount),
      depositAndClose: () => as.depositAndClose(),
      close: () => as.close(id(args.position)),
      withdraw: () => as.withdraw(id(args.position), args.amount),
      accrueInterest: () => as.accrueInterest(),
      updateOutstandingDebt: () => as.accrueInterest(),
      healthcheck: async () => undefined,
      updateOwnerSplit: async () => void (await spigot.splitOf(stream)),
      declareInsolvent: () => as.declareInsolvent(),
      enableCollateral: () => asEscrow.enableCollateral(token),
      addCollateral: () => asEscrow.addCollateral(args.amount, token),
      releaseCollateral: () => asEscrow.releaseCollateral(args.amount, token, sender),
      addSpigot: () => asSpigot.addSpigot(stream, pushing(BigInt(args.split))),
      payRevenue: () => token.connect(sender).transfer(spigot, args.amount),
      claimRevenue: () => asSpigot.claimRevenue(stream, token, "0x"),
      claimAndRepay: () => as.multicall([toReserve(), line.interface.encodeFunctionData("useAndRepay", [ALL])]),
      claimAndTrade: () => as.claimToReserve(token),
      useAndRepay: () => as.useAndRepay(args.amount),
      claimOperatorTokens: () => asSpigot.claimOperatorTokens(token),
      // The original's liquidation only moves collateral. Doing the same keeps the later steps comparable.
      liquidate: async () =>
        result === "done"
          ? escrow.connect(await impersonate(line)).seize(args.amount, token, sender)
          : as.liquidate(ALL, token, 0),
      sweep: () => as.sweep(sender, token, args.amount === "0" ? ALL : args.amount),
      setPrice: () => feeds[args.token].setAnswer(args.price),
    };
    if (CONSENTS.includes(action)) return consent(as, action, args);
    if (!(action in calls)) throw new Error(`The vectors have an action that the schema lacks: ${action}`);
    return calls[action]();
  }

  return { ...parts, tokens, feeds, actors, stream, ids, id, consent, proposalFor, send };
}

export type Staged = Awaited<ReturnType<typeof stageScenario>>;
