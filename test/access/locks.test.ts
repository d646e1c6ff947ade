import { expect } from "chai";
import type { FunctionFragment, InterfaceAbi } from "ethers";
import { readArtifact } from "../../deploy/artifacts";
import { decodeError } from "../../src/sdk/errors/explain";
import { deployOddToken, ROLES, units } from "../support/core";
import { deployFile, EXAMPLE, withExistingUsdc } from "../support/deployment";
import { ethers, loadFixture, takeSnapshot } from "../support/hardhat";
import { sampleCall } from "../support/walk";
import { GUARDED_VIEWS, NEEDS_NO_LOCK } from "./lock-tables";

const CASES: [market: string, action: string, contracts: Record<string, string>][] = [
  ["usdc-weth", "deposit", { LendingPair: "" }],
  ["senior", "deposit", { SeniorPool: "", CreditDesk: "desk" }],
  ["senior-rewards", "depositAndStake", { StakingRewards: "" }],
  ["growth", "stake", { FirstLossPool: "", LoanDesk: "desk" }],
  ["iusdc", "deposit", { LoanToken: "", LoanBook: "", LiquidityMining: "mining" }],
];

/** The asset is also an admin and the treasury, so that its calls get past those checks to the lock. */
async function withCallingToken() {
  const token = await deployOddToken("USDC", 6);
  const { usance, accounts, record, signer } = await deployFile(await withExistingUsdc(EXAMPLE, token));
  const authority = await ethers.getContractAt("Authority", record.steps["Core#Authority"].address!);
  await authority.grantRole(ROLES.admin, token, 0);
  await authority.setTreasury(token);
  const staker = await ethers.getSigner(accounts[2]);
  const amount = units(10, 6);
  await token.mint(staker, 10n * amount);
  const own = usance.as(await signer(staker.address));
  await own.market("growth", "firstloss").actions.open.send({});

  /** Has the token call each chosen function in the middle of a deposit, and gives the errors that it met. */
  async function callBack(chosen: (fragment: FunctionFragment, contract: string) => boolean) {
    const met: [name: string, error: string][] = [];
    for (const [name, action, contracts] of CASES) {
      const market = own.market(name);
      await token.connect(staker).approve(market.address, amount);
      const { call } = await market.actions[action].preview({ amount } as never);
      const start = await takeSnapshot();
      for (const [contract, part] of Object.entries(contracts)) {
        const { fragments } = new ethers.Interface(readArtifact(contract).abi as InterfaceAbi);
        for (const fragment of fragments as FunctionFragment[]) {
          if (fragment.type !== "function" || !chosen(fragment, contract)) continue;
          const data = sampleCall(fragment, { address: record.tokens.WETH });
          await token.setCallback(market.parts[part] ?? market.address, data);
          await staker.sendTransaction(call);
          const failure = (await token.callbackSucceeded()) ? "0x" : await token.callbackResult();
          met.push([`${contract}.${fragment.name}`, decodeError(failure)?.name ?? ""]);
          await start.restore();
        }
      }
    }
    return met;
  }
  return callBack;
}

describe("One lock a market", () => {
  it("turns away every call that a token makes in the middle of a deposit", async () => {
    const callBack = await loadFixture(withCallingToken);
    const met = await callBack(
      ({ name, constant }, contract) =>
        !constant && ![name, `${contract}.${name}`].some((each) => NEEDS_NO_LOCK.includes(each)),
    );
    expect(met.filter(([, error]) => !/^(Reentered|Unauthorized)$/.test(error))).to.deep.equal([]);
  });

  it("gives that token no price and no debt that the deposit has half changed", async () => {
    const callBack = await loadFixture(withCallingToken);
    const guarded = Object.entries(GUARDED_VIEWS).flatMap(([contract, names]) =>
      names.split(/\s+/).map((name) => `${contract}.${name}`),
    );
    const met = await callBack(({ name }, contract) => guarded.includes(`${contract}.${name}`));
    expect(met).to.have.deep.members(guarded.map((name) => [name, "Reentered"]));
  });
});
