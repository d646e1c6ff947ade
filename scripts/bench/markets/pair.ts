import { takeSnapshot } from "@nomicfoundation/hardhat-network-helpers";
import type { ContractTransactionResponse } from "ethers";
import { DAY, HOUR, warp } from "../../../test/support/clock";
import { deployToken, fund, type Signer, units } from "../../../test/support/core";
import { pairWorld, percent, VARIABLE } from "../../../test/support/pair";
import { deployAdapter, setPrice } from "../../../test/support/prices";
import { deployUniswap } from "../../../test/support/uniswap";
import { gasOf } from "../measure";

/**
 * Two lenders and three borrowers leave the pair 67.3% used, so the variable rate moves. Interest is booked once a day
 * later, and each row runs from that state one more day on.
 */
export async function gasRows(): Promise<Record<string, number>> {
  const world = await pairWorld({ price: 2_000, rateModel: VARIABLE, protocolFee: percent(10) });
  const { pair, asset, collateral, feed, factory, liquidator } = world;
  const {
    alice: lender1,
    bob: lender2,
    carol: borrower1,
    dave: borrower2,
    stranger: newcomer,
    admin: borrower3,
  } = world;
  const { router, addPool } = await deployUniswap(world);
  await addPool(asset, units(20_000_000), collateral, units(10_000));
  for (const token of [asset, collateral]) await fund(token, [newcomer, borrower3], units(10_000_000), [pair, router]);

  await pair.connect(lender1).deposit(units(1_000_000), lender1);
  await pair.connect(lender2).deposit(units(100_000), lender2);
  await pair.connect(borrower1).borrowAsset(units(600_000), units(1_000), borrower1);
  await pair.connect(borrower2).borrowAsset(units(140_000), units(100), borrower2);
  await pair.connect(borrower3).addCollateral(units(100), borrower3);

  const newCollateral = await deployToken("NEW");
  const newOracle = await deployAdapter(newCollateral, feed, asset);
  await factory.setOracleListed(newOracle, true);
  await factory.setRateModelListed(VARIABLE, true);

  await warp(DAY);
  await pair.addInterest();
  await warp(12 * HOUR);
  await router.getFunction("swapExactTokensForTokens")(units(1), 0, [asset, collateral], borrower3, 2n ** 64n);
  await warp(12 * HOUR);

  const as = (account: Signer): typeof pair => pair.connect(account);
  const operations: Record<string, () => Promise<ContractTransactionResponse>> = {
    depositNew: () => as(newcomer).deposit(units(10_000), newcomer),
    depositAgain: () => as(lender2).deposit(units(10_000), lender2),
    withdraw: () => as(lender2).withdraw(units(10_000), lender2, lender2),
    addCollateral: () => as(newcomer).addCollateral(units(100), newcomer),
    borrow: () => as(borrower3).borrowAsset(units(10_000), 0, borrower3),
    repay: () => as(borrower2).repayAsset(units(10_000), borrower2),
    liquidate: async () => {
      await setPrice(feed, 1_800);
      return as(liquidator)["liquidate(uint256,address)"](units(35_000), borrower2);
    },
    accrue: () => as(newcomer).addInterest(),
    leverage: () => as(newcomer).leveragedPosition(router, units(20_000), units(10), units(9), [asset, collateral]),
    repayWithCollateral: () =>
      as(borrower2).repayAssetWithCollateral(router, units(5), units(9_000), [collateral, asset]),
    create: () => factory.connect(newcomer).createStandardPair(asset, newCollateral, newOracle, VARIABLE),
  };

  const start = await takeSnapshot();
  const rows: Record<string, number> = {};
  for (const [row, operation] of Object.entries(operations)) {
    rows[row] = await gasOf(operation());
    await start.restore();
  }
  return rows;
}
