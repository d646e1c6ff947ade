// The contracts of a deployment of the example file, on any chain.
import type { Signer } from "ethers";
import type { Usance } from "../../src/sdk/usance";
import { ALL } from "./core";
import { ethers } from "./hardhat";

export type Person = Signer & { address: string };

/** @param people The chain's first ten accounts: the admin, the underwriter, the manager, the arbiter and six more. */
export async function allMarkets(usance: Usance, people: Person[]) {
  const [admin, underwriter, manager, arbiter, ...users] = people;
  const { services } = usance.chain;
  const at = ((name: string, address: string) =>
    ethers.getContractAt(name, address, admin)) as typeof ethers.getContractAt;
  const market = (name: string) => usance.market(name);
  const token = (symbol: string) => at("SandboxToken", usance.tokens.find((each) => each.symbol === symbol)!.address);
  const [usdc, weth, wbtc, reward] = await Promise.all(["USDC", "WETH", "WBTC", "REWARD"].map(token));

  const pair = async (name: string, collateral: typeof usdc) => ({
    name,
    pair: await at("LendingPair", market(name).address),
    collateral,
  });
  const iToken = async (name: string, asset: typeof usdc, collateral: typeof usdc) => ({
    name,
    pool: await at("LoanToken", market(name).address),
    book: await at("LoanBook", market(name).address),
    mining: await at("LiquidityMining", market(name).parts.mining),
    asset,
    collateral,
  });
  async function line(address: string) {
    const contract = await at("LineOfCredit", address);
    const { borrower, escrow, spigot } = await contract.terms();
    const secured = escrow !== ethers.ZeroAddress;
    return {
      line: contract.connect(person(borrower)),
      escrow: secured ? (await at("Escrow", escrow)).connect(person(borrower)) : undefined,
      spigot: secured ? (await at("Spigot", spigot)).connect(person(borrower)) : undefined,
      borrower,
    };
  }
  const person = (address: string) => people.find((each) => each.address === address)!;

  const staking = await at("StakingRewards", market("senior-rewards").address);
  const { terms } = await staking.marketState();
  const lineFactory = await at("LineFactory", market("lines").address);
  const all = {
    ...{ people, person, admin, underwriter, manager, arbiter, users, usdc, weth, wbtc, reward, services, staking },
    sandbox: await at("Sandbox", services.sandbox),
    pairs: [await pair("usdc-weth", weth), await pair("usdc-wbtc-term", wbtc)],
    lines: await Promise.all((await lineFactory.lines(0, ALL)).map(line)),
    senior: await at("SeniorPool", market("senior").address),
    desk: await at("CreditDesk", market("senior").parts.desk),
    curvePool: await at("SandboxCurvePool", terms.curvePool),
    lpToken: await at("SandboxLpToken", terms.lpToken),
    growth: await at("FirstLossPool", market("growth").address),
    loanDesk: await at("LoanDesk", market("growth").parts.desk),
    iTokens: [await iToken("iusdc", usdc, weth), await iToken("iweth", weth, usdc)],
  };
  return all;
}
export type AllMarkets = Awaited<ReturnType<typeof allMarkets>>;

/** Gives the six users $100 million of each token that is lent or posted, and lets the markets take it. */
export async function fundUsers(all: AllMarkets) {
  const { usdc, weth, wbtc, senior, staking, curvePool, pairs, sandbox } = all;
  const both = [
    ...all.lines.flatMap(({ line, escrow }) => (escrow ? [line, escrow] : [line])),
    ...all.iTokens.map(({ pool }) => pool),
    pairs[0].pair,
  ];
  const spenders = [
    [usdc, [...both, pairs[1].pair, senior, all.desk, staking, curvePool, all.growth, all.loanDesk]],
    [weth, both],
    [wbtc, [pairs[1].pair]],
  ] as const;
  for (const user of all.users) {
    for (const [token, contracts] of spenders) {
      await sandbox.mint(token, user, await sandbox.amountWorth(token, 10n ** 16n));
      for (const contract of contracts) await token.connect(user).approve(contract, ALL);
    }
    for (const contract of [staking, curvePool]) await senior.connect(user).approve(contract, ALL);
  }
}
