// For tests that call every function of every contract.
import { type FunctionFragment, Interface, type ParamType, toBeHex } from "ethers";
import type { LocalDeployment } from "../../deploy/local";

/** Arguments by their name, or else by their type. */
type Samples = Record<string, unknown>;

function sampleOf(param: ParamType, samples: Samples): unknown {
  if (param.name in samples) return samples[param.name];
  if (param.isTuple()) return param.components.map((component) => sampleOf(component, samples));
  if (param.isArray()) return Array(Math.max(1, param.arrayLength)).fill(sampleOf(param.arrayChildren, samples));
  if (param.type in samples) return samples[param.type];
  if (param.type === "string") return "x";
  if (param.type === "bytes") return "0x";
  return param.type.startsWith("bytes") ? toBeHex(1, Number(param.type.slice(5))) : param.type === "bool" || 1;
}

/** A call with arguments that name things which exist, so that it gets as far as the check of its caller. */
export const sampleCall = (fragment: FunctionFragment, samples: Samples) =>
  new Interface([fragment]).encodeFunctionData(
    fragment,
    fragment.inputs.map((input) => sampleOf(input, samples)),
  );

/** One live contract of each kind in the toured example, outside the sandbox. */
export async function contractsOf({ usance, record, accounts, registry }: LocalDeployment) {
  const { services } = usance.chain;
  const market = (name: string) => usance.market(name);
  const secured = (await usance.market("lines", "line").read()).lines[1].address;
  const { terms } = (await usance.market("lines", "line").readAccount(accounts[7])).lines.find(
    ({ address }) => address === secured,
  )!.state;
  const [{ address: creditLine }] = (await usance.market("senior", "desk").readAccount(accounts[6])).lines;
  const addresses = {
    Authority: record.steps["Core#Authority"].address!,
    Registry: registry,
    Beacon: services.lineBeacon,
    PriceRouter: services.prices,
    PairFactory: services.pairFactory,
    LendingPair: market("usdc-weth").address,
    PairLiquidator: services.pairLiquidator,
    LineFactory: market("lines").address,
    LineOfCredit: secured,
    Escrow: terms.escrow,
    Spigot: terms.spigot,
    InterestRateCredit: services.interestRateCredit,
    DeskFactory: services.deskFactory,
    SeniorPool: market("senior").address,
    CreditDesk: market("senior").parts.desk,
    CreditLine: creditLine,
    StakingFactory: services.stakingFactory,
    StakingRewards: market("senior-rewards").address,
    FirstLossFactory: services.firstlossFactory,
    FirstLossPool: market("growth").address,
    LoanDesk: market("growth").parts.desk,
    LoanTokenFactory: services.itokenFactory,
    LoanToken: market("iusdc").address,
    LoanBook: market("iusdc").address,
    LiquidityMining: market("iusdc").parts.mining,
    LoanLiquidator: services.itokenLiquidator,
  };
  const common = { address: record.tokens.WETH, creditLine, stream: accounts[9] };
  const own = {
    LoanToken: { loanId: toBeHex(0, 32) },
    LoanBook: { loanId: toBeHex(3, 32) },
    LoanDesk: { appId: 3, applicationId: 3 },
  };
  return Object.entries(addresses).map(([name, address]) => ({
    name,
    address,
    samples: { ...common, ...own[name] } as Samples,
  }));
}
