// What must hold before a deployment sends anything.
import { type Future, isDeploymentFuture } from "@nomicfoundation/ignition-core";
import { Contract, type Provider } from "ethers";
import { ConnectionError, UsanceError } from "../../src/sdk/errors/errors";
import { isLocalChain, knownNetwork } from "../../src/sdk/networks";
import { COIN, formatAmount, formatDuration, formatNumber } from "../../src/sdk/units";
import type { TokenSettings } from "../file/settings";
import { artifactOf } from "./graph";
import type { Site } from "./site";

/** Creation code that passes 1 through PUSH0, TSTORE, TLOAD and MCOPY, and returns it. */
const CANCUN_PROBE = "0x60015f5d5f5c5f5260205f60205e60206020f3";
const FEED_ABI = [
  "function decimals() view returns (uint8)",
  "function latestRoundData() view returns (uint80, int256, uint256, uint256, uint80)",
];
/** Rough, and meant to be high: calls cannot be estimated before their contracts exist. */
const GAS = { deployment: 100_000n, codeByte: 230n, call: 700_000n };

export interface Findings {
  /** What was found to be in order. */
  facts: string[];
  problems: string[];
}

/** The answer of a call, or undefined if the chain refuses it. */
async function answerOf<T>({ ask }: Site, request: (provider: Provider) => Promise<T>): Promise<T | undefined> {
  return ask(request).catch((error: unknown) => {
    if (error instanceof ConnectionError) throw error;
    return undefined;
  });
}

const hasCode = async ({ ask }: Site, address: string): Promise<boolean> =>
  (await ask((provider) => provider.getCode(address))) !== "0x";

async function readFeed(
  site: Site,
  address: string,
): Promise<{ answer: bigint; age: number; decimals: number } | undefined> {
  const call = (name: string): Promise<unknown> =>
    answerOf(site, (provider) => new Contract(address, FEED_ABI, provider).getFunction(name)());
  if (!(await hasCode(site, address))) return undefined;
  const [decimals, round] = (await Promise.all([call("decimals"), call("latestRoundData")])) as [bigint?, bigint[]?];
  if (decimals === undefined || round === undefined) return undefined;
  const [, answer = 0n, , updatedAt = 0n] = round;
  const now = (await site.ask((provider) => provider.getBlock("latest")))?.timestamp ?? 0;
  return { answer, age: now - Number(updatedAt), decimals: Number(decimals) };
}

async function checkFeed(site: Site, token: TokenSettings, { facts, problems }: Findings): Promise<void> {
  if (!("feed" in token) || token.feed === undefined) return;
  const { symbol, feed: address, maxPriceAge = 0 } = token;
  const feed = await readFeed(site, address);
  const named = `The feed of ${symbol} at ${address}`;
  if (feed === undefined || feed.decimals > 18)
    problems.push(`${named} does not answer as a Chainlink feed. Check the address.`);
  else if (feed.answer <= 0n) problems.push(`${named} gives a price of ${feed.answer}. Check the address.`);
  else if (feed.age > maxPriceAge || feed.age < 0) {
    const age = feed.age < 0 ? "from the future" : `${formatDuration(feed.age)} old`;
    problems.push(
      `${named} is stale: its price is ${age}, and maxPriceAge is ${formatDuration(maxPriceAge)}. Check both.`,
    );
  } else
    facts.push(
      `${symbol} is at $${formatNumber(feed.answer, feed.decimals)}, a price ${formatDuration(feed.age)} old.`,
    );
}

async function checkBalance(
  site: Site,
  deployer: string,
  steps: readonly Future[],
  { facts, problems }: Findings,
): Promise<void> {
  const gas = steps.reduce(
    (sum, step) =>
      sum +
      (isDeploymentFuture(step)
        ? GAS.deployment + GAS.codeByte * BigInt(artifactOf(step).bytecode.length / 2)
        : GAS.call),
    0n,
  );
  const [held, { gasPrice }] = await Promise.all([
    site.ask((provider) => provider.getBalance(deployer)),
    site.ask((provider) => provider.getFeeData()),
  ]);
  const cost = gas * (gasPrice ?? 0n);
  const text = `${steps.length} transactions will cost up to about ${formatAmount(cost, COIN)}, and the deployer, ${deployer}, has a balance of ${formatNumber(held, 18)}.`;
  if (held < cost) problems.push(`${text} Send it more.`);
  else facts.push(text);
}

/** Checks the chain, the file's contracts and the deployer's balance, and throws all problems at once. */
export async function preflight(
  site: Site,
  deployer: string,
  steps: readonly Future[],
  allowSandbox: boolean,
): Promise<string[]> {
  const { deployment, place, resolver } = site;
  const findings: Findings = { facts: [], problems: [] };
  const { problems } = findings;

  // A chain without these opcodes fails the call in words of its own, which a retry would take for an outage.
  const probe = (): Promise<string> => place.provider.call({ data: CANCUN_PROBE });
  const opcodes = await answerOf(site, () =>
    probe().catch((error: Error) =>
      /opcode|NotActivated|EVM error/i.test(JSON.stringify(error)) ? "0x" : Promise.reject(error),
    ),
  );
  if (opcodes === undefined || opcodes === "0x" || BigInt(opcodes) !== 1n)
    problems.push(
      "This chain lacks the opcodes of the Cancun upgrade (PUSH0, TSTORE, MCOPY). Choose one that has them.",
    );

  const isSandbox = (step: Future): boolean => isDeploymentFuture(step) && /^(Sandbox|Uniswap)/.test(step.contractName);
  if (steps.some(isSandbox) && !allowSandbox && !isLocalChain(place.chainId) && !knownNetwork(place.chainId)) {
    problems.push(
      `Chain ${place.chainId} is no known testnet, and the file has sandbox parts, whose owner mints and prices at will. Use real ones, or add --allow-sandbox.`,
    );
  }

  for (const token of Object.values(deployment.tokens)) await checkFeed(site, token, findings);
  const { router, sequencer, governance } = deployment;
  if (router !== undefined && router !== "sandbox" && !(await hasCode(site, router)))
    problems.push(`This chain has no contract at ${router}, the router. Check the address.`);
  if (sequencer && (await readFeed(site, sequencer.feed))?.answer !== 0n)
    problems.push(`The sequencer feed at ${sequencer.feed} does not say that it is up. Check the address.`);
  for (const role of ["admin", "guardian", "treasury"] as const) {
    const address = resolver.address(governance[role]);
    const kind = (await hasCode(site, address))
      ? "a contract"
      : [deployer, ...site.record.signers].includes(address)
        ? "one of your keys"
        : "neither a contract nor one of your keys";
    findings.facts.push(`The ${role} is ${address}, ${kind}.`);
  }
  await checkBalance(site, deployer, steps, findings);

  if (problems.length > 0) throw new UsanceError([...problems, "Nothing was sent."].join("\n"));
  return findings.facts;
}
