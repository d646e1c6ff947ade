import { expect } from "chai";
import { warp } from "../support/clock";
import { ALL, deployCore, deployOddToken, impersonate, ROLES, units } from "../support/core";
import { ethers, loadFixture } from "../support/hardhat";
import {
  deployLineMarket,
  lineMarket,
  NO_FUNCTION,
  pushing,
  RATE_YEAR,
  refused,
  secure,
  selector,
  STATUS,
  usd,
} from "../support/line";
import { deployFeed, deployPriceRouter, setPrice } from "../support/prices";
import { ANSWER, expectLockedOut } from "../support/suites/odd-tokens";

async function odd() {
  const world = await secure(await lineMarket(deployOddToken));
  await world.line.borrow(world.id, usd(100));
  return world;
}

describe("Line of credit with odd tokens", () => {
  for (const decimals of [0, 8, 18]) {
    it(`lives a whole life with ${decimals} decimals, in a token that returns nothing`, async () => {
      const [core, token] = [await deployCore(), await deployOddToken("ODD", decimals)];
      const market = await deployLineMarket(core, await deployPriceRouter(core, [[token, await deployFeed(3)]]), [
        token,
      ]);
      const { line, escrow, spigot, lend } = await market.openSecured();
      const tokens = (amount: number) => units(amount, decimals);
      await token.setAnswer(ANSWER.nothing);
      await escrow.connect(market.arbiter).enableCollateral(token);
      await escrow.addCollateral(tokens(1_500), token);
      const id = await lend(market.alice, tokens(2_000), 1_000, 100);
      await line.borrow(id, tokens(1_000));
      await warp(RATE_YEAR);
      await token.mint(spigot, tokens(110));
      await line.repayFromRevenue();
      await line.liquidate(ALL, token, tokens(1_050));
      await line.close(id);
      await expect(line.connect(market.alice).withdraw(id, ALL)).to.changeTokenBalance(
        token,
        market.alice,
        tokens(2_110),
      );
      await expect(escrow.releaseCollateral(ALL, token, market.bob)).to.changeTokenBalance(
        token,
        market.bob,
        tokens(450),
      );
    });
  }

  it("swaps twice in a token that wants a zero approval first", async () => {
    const { line, spigot, authority, gold, usdc, arbiter, id, debtOf } = await loadFixture(odd);
    const router = await ethers.deployContract("SetOutputRouter");
    await authority.grantRole(ROLES.router, router, 0);
    await router.setOutput(usd(9));
    await gold.setZeroFirst(true);
    for (let i = 0; i < 2; i += 1) {
      await gold.mint(spigot, usd(10));
      await line.connect(arbiter).claimAndRepay({ token: gold, amount: ALL, router, path: [gold, usdc], minOut: 0 });
    }
    expect([await debtOf(id), await gold.allowance(line, router)]).to.deep.equal([usd(82), 0]);
  });

  it("takes a false return as a failure, in and out", async () => {
    const { line, usdc, id } = await loadFixture(odd);
    await usdc.setAnswer(ANSWER.false);
    await refused(line.depositAndRepay(1), line, "SafeERC20FailedOperation");
    await refused(line.borrow(id, 1), line, "SafeERC20FailedOperation");
  });

  it("refuses whatever arrives short, and still lets lenders out", async () => {
    const { line, escrow, spigot, usdc, gold, alice, id } = await loadFixture(odd);
    for (const token of [usdc, gold]) await token.setFee(100);
    await line.increaseCredit(id, usd(100));
    await refused(line.connect(alice).increaseCredit(id, usd(100)), line, "TransferShort", usdc, usd(100), usd(99));
    await refused(line.depositAndRepay(usd(100)), line, "TransferShort", usdc, usd(100), usd(99));
    await refused(escrow.addCollateral(usd(100), gold), line, "TransferShort", gold, usd(100), usd(99));
    await usdc.mint(spigot, usd(100));
    await refused(line.repayFromRevenue(), line, "TransferShort", usdc, usd(90), usd("89.1"));
    await expect(line.connect(alice).withdraw(id, usd(100))).to.changeTokenBalance(usdc, alice, usd(99));
  });

  it("lets no blocked lender keep the line open or its collateral locked", async () => {
    const { line, escrow, usdc, gold, alice, borrower, id } = await loadFixture(odd);
    await usdc.setBlocked(alice, true);
    await line.depositAndClose();
    expect(await line.status()).to.equal(STATUS.repaid);
    await expect(escrow.releaseCollateral(ALL, gold, borrower)).to.changeTokenBalance(gold, borrower, usd(1_500));
    await refused(line.connect(alice).withdraw(id, ALL), usdc, "Blocked");
    await usdc.setBlocked(alice, false);
    await expect(line.connect(alice).withdraw(id, ALL)).to.changeTokenBalance(usdc, alice, usd(10_000));
  });

  it("lets no blocked operator hold up the line's share", async () => {
    const { line, spigot, usdc, borrower, id, debtOf } = await loadFixture(odd);
    await usdc.setBlocked(borrower, true);
    await usdc.mint(spigot, usd(100));
    await line.repayFromRevenue();
    expect(await debtOf(id)).to.equal(usd(10));
  });

  it("lets no callback in a withdrawal act on the line, its escrow or its spigot, or read a value", async () => {
    const { line, escrow, spigot, usdc, gold, alice, bob, id, lend } = await loadFixture(odd);
    const second = await lend(bob, usd(1_000));
    const trade = { token: gold, amount: 1, router: gold, path: [], minOut: 0 };
    const calls = [
      line.addCredit.populateTransaction(0, 0, 1, usdc, usdc),
      line.increaseCredit.populateTransaction(id, 1),
      line.setRates.populateTransaction(id, 0, 0),
      line.extendDeadline.populateTransaction(1),
      line.revokeConsent.populateTransaction(1),
      line.declineProposal.populateTransaction(1),
      line.transferPosition.populateTransaction(id, bob),
      line.depositAndRepay.populateTransaction(1),
      line.payFacilityFee.populateTransaction(second, 1),
      line.accrueInterest.populateTransaction(),
      line.withdraw.populateTransaction(id, 1),
      line.liquidate.populateTransaction(1, gold, 0),
      line.declareInsolvent.populateTransaction(),
      line.recoverStray.populateTransaction(usdc, bob),
      line.repayFromRevenue.populateTransaction(),
      line.claimToReserve.populateTransaction(usdc),
      line.useAndRepay.populateTransaction(1),
      line.claimAndTrade.populateTransaction(trade),
      line.claimAndRepay.populateTransaction(trade),
      line.sweep.populateTransaction(bob, usdc, 1),
      line.releaseSpigot.populateTransaction(bob),
      line.handOver.populateTransaction(bob),
      line.status.populateTransaction(),
      line.positions.populateTransaction(0, 1),
      line.previewLiquidation.populateTransaction(1, gold),
      line.dueWork.populateTransaction(),
      line.reserve.populateTransaction(usdc),
      escrow.collateralOf.populateTransaction(gold),
      escrow.holdings.populateTransaction(),
      line.credits.populateTransaction(id),
      line.lineState.populateTransaction(),
      line.collateralRatio.populateTransaction(),
      line.outstandingDebt.populateTransaction(),
      escrow.addCollateral.populateTransaction(1, gold),
      escrow.releaseCollateral.populateTransaction(1, gold, bob),
      escrow.getCollateralValue.populateTransaction(),
      spigot.claimPushed.populateTransaction(usdc),
      spigot.updateOperator.populateTransaction(bob),
    ];
    for (const call of calls) await expectLockedOut(usdc, call, () => line.connect(alice).withdraw(id, 1));
    await expect(line.connect(alice).withdraw(id, ALL)).to.changeTokenBalance(
      usdc,
      alice,
      usd(9_900) - BigInt(calls.length),
    );
    await expect(line.connect(bob).withdraw(second, ALL)).to.changeTokenBalance(usdc, bob, usd(1_000));
    expect((await line.lineState()).positions.length).to.equal(2);
  });

  it("locks out a callback from the borrower, the operator or the arbiter too", async () => {
    const { factory, settings, gold, borrower, id, created } = await loadFixture(odd);
    const asToken = await impersonate(gold);
    await factory.setSettings({ ...settings, arbiter: gold });
    const { line, escrow, spigot } = await created(factory.connect(asToken).deploySecuredLine(RATE_YEAR));
    await escrow.connect(asToken).enableCollateral(gold);
    for (const call of [
      line.borrow.populateTransaction(id, 1),
      line.depositAndClose.populateTransaction(),
      line.close.populateTransaction(id),
      line.cancel.populateTransaction(),
      escrow.enableCollateral.populateTransaction(gold),
      escrow.delistCollateral.populateTransaction(gold),
      escrow.recoverStray.populateTransaction(gold, borrower),
      spigot.addSpigot.populateTransaction(borrower, pushing(90)),
      spigot.updateWhitelist.populateTransaction(borrower, NO_FUNCTION, true),
      spigot.claimOperatorTokens.populateTransaction(gold),
      spigot.operate.populateTransaction(borrower, "0x"),
    ]) {
      await expectLockedOut(gold, call, () => escrow.addCollateral(1, gold));
    }
  });

  it("holds the same lock in the escrow's and the spigot's actions, and its own after a release", async () => {
    const { line, escrow, spigot, usdc, gold, feeds, borrower } = await loadFixture(odd);
    const repay = () => line.depositAndRepay.populateTransaction(1);
    await expectLockedOut(gold, repay(), () => escrow.addCollateral(1, gold));
    await expectLockedOut(gold, repay(), () => escrow.releaseCollateral(1, gold, borrower));
    await usdc.mint(spigot, usd(10));
    await spigot.claimPushed(usdc);
    await expectLockedOut(usdc, repay(), () => spigot.claimOperatorTokens(usdc));
    await setPrice(feeds.gold, "0.05");
    await expectLockedOut(gold, repay(), () => line.liquidate(usd(1), gold, 0));

    await line.depositAndClose();
    await line.releaseSpigot(borrower);
    await expectLockedOut(usdc, spigot.claimPushed.populateTransaction(usdc), () => spigot.claimOwnerTokens(usdc));
    const [source, claim] = [await ethers.deployContract("RevenueSource", [usdc, spigot]), selector("claim()")];
    await spigot.addSpigot(source, { ...pushing(50), claimFunction: claim, tokens: [usdc] });
    await usdc.mint(source, usd(10));
    await expectLockedOut(usdc, spigot.claimRevenue.populateTransaction(source, usdc, claim), () =>
      spigot.claimRevenue(source, usdc, claim),
    );
  });
});
