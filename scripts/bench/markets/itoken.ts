import { takeSnapshot } from "@nomicfoundation/hardhat-network-helpers";
import type { ContractTransactionResponse } from "ethers";
import { DAY, now, warpTo } from "../../../test/support/clock";
import { ALL, units } from "../../../test/support/core";
import { KINKED, loanId, setUpLoans, USUAL_FEES } from "../../../test/support/itoken";
import { gasOf } from "../measure";

type Call = () => Promise<ContractTransactionResponse>;

export async function gasRows(): Promise<Record<string, number>> {
  const world = await setUpLoans({ price: 2_000, curve: KINKED, settings: { ...USUAL_FEES, minDebt: units(10) } });
  const { lender, alice, bob, keeper, carol: stranger, as, mint, burn, borrow, trade } = world;
  const user = world.users[5];
  if (user === undefined) throw new Error("The chain has too few accounts.");
  for (const token of [world.asset, world.collateral]) {
    await token.mint(user, units(100_000_000));
    await token.connect(user).approve(world.pool, ALL);
  }
  await world.setReserves(units(20_000_000), units(10_000));

  const start = await now();
  await mint(lender, units(1_000_000));
  await warpTo(start + 10);
  await borrow(alice, units(100_000), units(100), 90 * DAY);
  await warpTo(start + 20);
  await trade(bob, 2, units(1_000));
  await warpTo(start + 30);
  await as(bob).closeWithSwap(loanId(2), bob, ALL, false, 0);
  await warpTo(start + 100);
  const snapshot = await takeSnapshot();

  /** Runs `measured` one day after `prepare`. */
  async function measure(prepare: () => Promise<unknown>, measured: Call): Promise<number> {
    await snapshot.restore();
    await prepare();
    await warpTo((await now()) + DAY);
    return gasOf(measured());
  }
  const id = loanId(3);
  const touch: Call = () => mint(lender, units(1));
  const lend: Call = () => mint(user, units(10_000));
  const takeLoan: Call = () => borrow(user, units(10_000), units(10));
  const openTrade: Call = () => trade(user, 2, units(5_000));

  return {
    mintNew: await measure(touch, lend),
    mintAgain: await measure(lend, lend),
    burn: await measure(lend, () => burn(user, units(5_000))),
    transfer: await measure(lend, () => as(user).transfer(stranger, units(5_000))),
    borrow: await measure(touch, takeLoan),
    closeWithDeposit: await measure(takeLoan, () => as(user).closeWithDeposit(id, user, ALL)),
    marginTrade: await measure(touch, openTrade),
    closeWithSwap: await measure(openTrade, () => as(user).closeWithSwap(id, user, ALL, false, 0)),
    liquidate: await measure(
      async () => [await takeLoan(), await world.price(1_120)],
      () => as(keeper).liquidate(id, keeper, ALL, 0),
    ),
    rollover: await measure(
      async () => [await openTrade(), await warpTo(start + 100 + 27 * DAY + 60), await touch()],
      () => as(keeper).rollover(id, keeper, ALL),
    ),
  };
}
