import { ethers, loadFixture, setBalance } from "../support/hardhat";
import { expect } from "chai";
import { DAY } from "../support/clock";
import { ALL, units } from "../support/core";
import { flatCurve, loanId, NEW_LOAN, setUpLoans } from "../support/itoken";

const [FIRST, NATIVE] = [loanId(1), ethers.ZeroAddress];

describe("LoanToken: native coin", () => {
  async function withWrapped(role: "asset" | "collateral") {
    const wrapped = await ethers.deployContract("StipendWrappedNative");
    await setBalance(await wrapped.getAddress(), units(1_000_000));
    const world = await setUpLoans({ [role]: wrapped, wrappedNative: wrapped, lent: 1_000 });
    await world.setReserves(units(10_000_000), units(100_000));
    const unwrapping = async (call: Promise<{ data: string }>, value = 0n) =>
      world.as(world.alice).withNativePayout((await call).data, { value });
    return { ...world, unwrapping };
  }
  const asAsset = () => withWrapped("asset");
  const asCollateral = () => withWrapped("collateral");

  it("is lent and taken back", async () => {
    const { pool, asset, mint, burn, unwrapping, alice, carol } = await loadFixture(asAsset);
    await expect(mint(alice, units(10), { value: units(12) })).to.changeEtherBalances([alice, pool], [-units(10), 0]);
    const sent = unwrapping(pool["burn(address,uint256)"].populateTransaction(carol, units(4)));
    await expect(sent).to.changeEtherBalance(carol, units(4));
    await expect(burn(alice, ALL)).to.changeTokenBalance(asset, alice, units(6));
    await expect(mint(alice, units(10), { value: units(9) }))
      .to.be.revertedWithCustomError(pool, "NativeShort")
      .withArgs(units(9), units(10));
  });

  it("is borrowed, pays for time, and repays with the excess returned", async () => {
    const { pool, collateral, as, unwrapping, alice } = await loadFixture(asAsset);
    await pool.setCurve(flatCurve(10));
    // Coin that was forced into the pool stops nothing.
    await setBalance(await pool.getAddress(), 1n);
    const call = pool.borrow.populateTransaction(
      NEW_LOAN,
      units(98),
      73 * DAY,
      units(3),
      collateral,
      alice,
      NATIVE,
      "0x",
    );
    await expect(unwrapping(call)).to.changeEtherBalance(alice, units(98));
    const extended = as(alice).extendLoanDuration(FIRST, units("0.2"), { value: units("0.2") });
    await expect(extended).to.changeEtherBalance(alice, -units("0.2"));
    const closed = as(alice).closeWithDeposit(FIRST, alice, ALL, { value: units(200) });
    await expect(closed).to.changeEtherBalance(alice, -units("97.8"));
  });

  it("pays for a trade's deposit and for a liquidation", async () => {
    const { collateral, as, price, alice, keeper } = await loadFixture(asAsset);
    const opened = as(alice).marginTrade(NEW_LOAN, units(2), units(50), 0, collateral, alice, 0, "0x", {
      value: units(50),
    });
    await expect(opened).to.changeEtherBalance(alice, -units(50));
    await price(75);
    const liquidated = as(keeper).liquidate(FIRST, keeper, units(20), 0, { value: units(30) });
    await expect(liquidated).to.changeEtherBalance(keeper, -units(20));
  });

  it("is posted as collateral and comes back as coin", async () => {
    const { pool, as, unwrapping, alice } = await loadFixture(asCollateral);
    expect(await pool.getDepositAmountForBorrow(units(100), DAY, NATIVE)).to.equal(units("1.5"));
    const opened = as(alice).borrow(NEW_LOAN, units(100), DAY, units(3), NATIVE, alice, alice, "0x", {
      value: units(3),
    });
    await expect(opened).to.changeEtherBalance(alice, -units(3));
    await as(alice).depositCollateral(FIRST, units(1), { value: units(1) });
    const closed = unwrapping(pool.closeWithDeposit.populateTransaction(FIRST, alice, ALL));
    await expect(closed).to.changeEtherBalance(alice, units(4));
    const traded = as(alice).marginTrade(NEW_LOAN, units(1), units(5), units(1), NATIVE, alice, 0, "0x", {
      value: units(1),
    });
    await expect(traded).to.changeEtherBalance(alice, -units(1));
    expect((await pool.getLoan(loanId(2))).principal).to.equal(units(105));
  });

  it("is refused where it would be lost or counted twice", async () => {
    const { pool, mint, unwrapping, alice } = await loadFixture(asCollateral);
    await expect(mint(alice, 5n, { value: 5n })).to.be.revertedWithCustomError(pool, "NativeNotAccepted");
    await expect(alice.sendTransaction({ to: pool, value: 1 })).to.be.revertedWithCustomError(
      pool,
      "NativeNotAccepted",
    );
    await expect(unwrapping(pool.multicall.populateTransaction([]), 1n)).to.be.revertedWithCustomError(
      pool,
      "FailedCall",
    );
  });
});
