import { expect } from "chai";
import type { FunctionFragment, InterfaceAbi } from "ethers";
import { readArtifact } from "../../deploy/artifacts";
import { decodeError } from "../../src/sdk/errors/explain";
import { deployOddToken, units } from "../support/core";
import { deployFile, EXAMPLE, withExistingUsdc } from "../support/deployment";
import { ethers, takeSnapshot } from "../support/hardhat";
import { sampleCall } from "../support/walk";

const NEEDS_NO_LOCK = [
  // These move only the caller's own shares or positions, or its allowances.
  ...["transfer", "transferFrom", "safeTransferFrom", "approve", "permit", "applyPermit", "setApprovalForAll"],
  // These pass the call on to a function that takes a lock.
  ...[
    "multicall",
    "withNativePayout",
    "depositWithPermitAndStake",
    "StakingRewards.assessDue",
    "LiquidityMining.withdraw",
  ],
  // This one only reports the oracle's answer, and that one has run already.
  ...["updateExchangeRate", "initialize"],
];
const TURNED_AWAY = /^(Reentered|Unauthorized|UUPSUnauthorizedCallContext)$/;

describe("One lock a market", () => {
  it("turns away every call that a token makes in the middle of a deposit", async () => {
    const token = await deployOddToken("USDC", 6);
    const { usance, accounts, record, signer } = await deployFile(await withExistingUsdc(EXAMPLE, token));
    const staker = await ethers.getSigner(accounts[2]);
    const amount = units(10, 6);
    await token.mint(staker, 10n * amount);
    const own = usance.as(await signer(staker.address));
    const growth = own.market("growth", "firstloss");
    await growth.actions.open.send({});

    const cases: [market: string, action: string, contracts: Record<string, string>][] = [
      ["usdc-weth", "deposit", { LendingPair: "" }],
      ["senior", "deposit", { SeniorPool: "", CreditDesk: "desk" }],
      ["senior-rewards", "depositAndStake", { StakingRewards: "" }],
      ["growth", "stake", { FirstLossPool: "", LoanDesk: "desk" }],
      ["iusdc", "deposit", { LoanToken: "", LoanBook: "", LiquidityMining: "mining" }],
    ];
    const admitted: string[] = [];
    for (const [name, action, contracts] of cases) {
      const market = own.market(name);
      await token.connect(staker).approve(market.address, amount);
      const { call } = await market.actions[action].preview({ amount } as never);
      const start = await takeSnapshot();
      for (const [contract, part] of Object.entries(contracts)) {
        for (const fragment of new ethers.Interface(readArtifact(contract).abi as InterfaceAbi)
          .fragments as FunctionFragment[]) {
          if (fragment.type !== "function" || fragment.constant) continue;
          if ([fragment.name, `${contract}.${fragment.name}`].some((each) => NEEDS_NO_LOCK.includes(each))) continue;
          await token.setCallback(
            market.parts[part] ?? market.address,
            sampleCall(fragment, { address: record.tokens.WETH }),
          );
          await staker.sendTransaction(call);
          if (!TURNED_AWAY.test(decodeError(await token.callbackResult())?.name ?? ""))
            admitted.push(`${contract}.${fragment.name}`);
          await start.restore();
        }
      }
    }
    expect([...new Set(admitted)]).to.deep.equal([]);
  });
});
