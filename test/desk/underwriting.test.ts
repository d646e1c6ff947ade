import { expect } from "chai";
import { DAY } from "../support/clock";
import { ALL, SWITCHES } from "../support/core";
import { apr, deskSettings, STATUS, standardDesk, usdc } from "../support/desk";
import { anyValue, ethers, loadFixture } from "../support/hardhat";

describe("CreditDesk: underwriting", () => {
  it("lets the admin set an underwriter's limit, up to the highest allowed", async () => {
    const { desk, bob } = await loadFixture(standardDesk);
    await expect(desk.setUnderwriterGovernanceLimit(bob, usdc(500)))
      .to.emit(desk, "GovernanceUpdatedUnderwriterLimit")
      .withArgs(bob, usdc(500));
    expect(await desk.underwriters(bob)).to.equal(usdc(500));
    await expect(desk.setUnderwriterGovernanceLimit(bob, usdc(2_000_001)))
      .to.be.revertedWithCustomError(desk, "OutOfBounds")
      .withArgs("underwriter limit", usdc(2_000_001), 0, usdc(2_000_000));
    await expect(desk.setUnderwriterGovernanceLimit(ethers.ZeroAddress, 1)).to.be.revertedWithCustomError(
      desk,
      "InvalidAddress",
    );
  });

  it("opens a line at its own address, and lists it", async () => {
    const { desk, pool, asset, underwriter, borrower, bob, openLine } = await loadFixture(standardDesk);
    await expect(desk.connect(underwriter).createCreditLine(borrower, usdc(1_000), apr(15), 30, 360, apr(3)))
      .to.emit(desk, "CreditLineCreated")
      .withArgs(borrower, anyValue);
    const [first] = await desk.getBorrowerCreditLines(borrower);
    const [second, third] = [await openLine({}, bob), await openLine()];

    const line = await ethers.getContractAt("CreditLine", first);
    expect([await line.desk(), await line.asset()]).to.deep.equal([desk.target, asset.target]);
    const state = await line.state();
    expect(state.terms).to.deep.equal([0, apr(15), apr(3), 30 * DAY, 360 * DAY, 30 * DAY, 120 * DAY]);
    expect([state.borrower, state.underwriter]).to.deep.equal([borrower.address, underwriter.address]);
    expect([state.limit, state.available]).to.deep.equal([usdc(1_000), usdc(1_000)]);

    expect(await desk.getUnderwriterCreditLines(underwriter)).to.deep.equal([first, second, third]);
    expect(await desk.underwriterLines(underwriter, 1, 1)).to.deep.equal([second]);
    expect(await desk.borrowerLines(borrower, 1, 9)).to.deep.equal([third]);
    expect((await desk.lineStates(1, 9)).map((each) => each.line)).to.deep.equal([second, third]);
    expect(await desk.lineStates(3, 9)).to.deep.equal([]);
    expect(await desk.accountState(underwriter)).to.deep.equal([usdc(2_000_000), usdc(201_000), 3, 0]);
    expect(await desk.borrowers(borrower)).to.equal(2);
    expect([await desk.creditLines(first), await desk.creditLines(bob)]).to.deep.equal([first, ethers.ZeroAddress]);
    expect(await desk.deskState()).to.deep.equal([asset.target, pool.target, Object.values(deskSettings()), 3, 0]);
    expect([await desk.pool(), await desk.SECONDS_PER_DAY()]).to.deep.equal([pool.target, DAY]);
  });

  it("keeps an underwriter's lines within its limit", async () => {
    const { desk, bob, openLine } = await loadFixture(standardDesk);
    await expect(desk.connect(bob).createCreditLine(bob, 0, 0, 1, 1, 0))
      .to.be.revertedWithCustomError(desk, "NotAnUnderwriter")
      .withArgs(bob);
    await openLine({ limit: usdc(2_000_000) });
    await expect(openLine({ limit: 1n }))
      .to.be.revertedWithCustomError(desk, "UnderwriterLimitExceeded")
      .withArgs(usdc(2_000_000) + 1n, usdc(2_000_000));
  });

  it("refuses unsound terms", async () => {
    const { desk, openLine } = await loadFixture(standardDesk);
    const unsound = [
      ["paymentPeriodInDays", { period: 3_651 }],
      ["termInDays", { term: 0 }],
      ["termInDays", { term: 36_501 }],
      ["interestApr", { rate: apr(1_000) + 1n }],
      ["lateFeeApr", { lateRate: apr(1_000) + 1n }],
      ["limit", { limit: ALL }],
    ] as const;
    for (const [setting, terms] of unsound) {
      await expect(openLine(terms))
        .to.be.revertedWithCustomError(desk, "OutOfBounds")
        .withArgs(setting, anyValue, anyValue, anyValue);
    }
    await expect(openLine({}, ethers.ZeroAddress)).to.be.revertedWithCustomError(desk, "InvalidAddress");
  });

  it("changes a line's limit, down to its balance", async () => {
    const { desk, underwriter, drawnLine } = await loadFixture(standardDesk);
    const line = await drawnLine();
    const setLimit = (limit: bigint) => desk.connect(underwriter).setCreditLineLimit(line, limit);
    await expect(setLimit(usdc(150_000)))
      .to.emit(desk, "CreditLineLimitSet")
      .withArgs(underwriter, line, usdc(150_000));
    expect((await desk.accountState(underwriter)).creditExtended).to.equal(usdc(150_000));

    // Lowering stays open to an underwriter who has lost its limit, and to the admin.
    await desk.setUnderwriterGovernanceLimit(underwriter, 0);
    await setLimit(usdc(40_000));
    await desk.setCreditLineLimit(line, usdc(36_500));
    expect((await desk.accountState(underwriter)).creditExtended).to.equal(usdc(36_500));
    await expect(setLimit(usdc(36_499)))
      .to.be.revertedWithCustomError(desk, "LimitBelowBalance")
      .withArgs(usdc(36_499), usdc(36_500));
  });

  it("closes a repaid line, which frees the limit and leaves the surplus to the borrower", async () => {
    const { desk, asset, underwriter, borrower, drawnLine, openLine, pay } = await loadFixture(standardDesk);
    const line = await drawnLine();
    const asBorrower = desk.connect(borrower);
    await expect(asBorrower.closeCreditLine(line))
      .to.be.revertedWithCustomError(desk, "BalanceOutstanding")
      .withArgs(line, usdc(36_500));
    await pay(line, usdc(36_550));
    await asBorrower.payOff(line);
    await expect(asBorrower.closeCreditLine(line)).to.emit(desk, "CreditLineClosed").withArgs(borrower, line);
    await desk.connect(underwriter).closeCreditLine(await openLine());
    await desk.closeCreditLine(await openLine());
    expect((await desk.accountState(underwriter)).creditExtended).to.equal(0);
    const state = await desk.lineState(line);
    expect([state.debt.status, state.limit, state.available]).to.deep.equal([STATUS.closed, 0, 0]);

    const calls = [
      () => asBorrower.closeCreditLine(line),
      () => asBorrower.drawdown(line, 1),
      () => desk.setCreditLineLimit(line, 0),
      () => desk.setCreditLineLimit(line, 1),
    ];
    for (const call of calls) await expect(call()).to.be.revertedWithCustomError(desk, "CreditLineNotOpen");
    await expect(asBorrower.returnSurplus(line, borrower)).to.changeTokenBalance(asset, borrower, usdc(50));
  });

  it("gives new periods to new lines only", async () => {
    const { desk, openLine } = await loadFixture(standardDesk);
    const old = await openLine();
    const settings = { ...deskSettings(), gracePeriod: 45 * DAY, writedownPeriod: DAY };
    await expect(desk.setSettings(settings)).to.emit(desk, "SettingsSet");
    expect(await desk.config()).to.deep.equal(Object.values(settings));
    expect((await desk.lineState(old)).terms.gracePeriod).to.equal(30 * DAY);
    expect((await desk.lineState(await openLine())).terms.gracePeriod).to.equal(45 * DAY);
    for (const bad of [{ writedownPeriod: DAY - 1 }, { gracePeriod: 3_651 * DAY }]) {
      await expect(desk.setSettings({ ...settings, ...bad })).to.be.revertedWithCustomError(desk, "OutOfBounds");
    }
  });

  it("stops new risk while paused, and neither payments nor due work", async () => {
    const { desk, pool, guardian, borrower, drawnLine, openLine, pay, assessedOn } = await loadFixture(standardDesk);
    const line = await drawnLine();
    await pool.connect(guardian).pause(SWITCHES.newRisk | SWITCHES.liquidation);
    const calls = [
      () => openLine(),
      () => desk.connect(borrower).drawdown(line, 1),
      () => desk.setCreditLineLimit(line, usdc(100_001)),
    ];
    for (const call of calls) await expect(call()).to.be.revertedWithCustomError(desk, "Paused");
    await pay(line, usdc(300));
    await assessedOn(30);
    await pay(line, ALL);
    expect(await pool.totalAssets()).to.equal(usdc(100_270));
  });

  it("keeps strangers from the calls of the admin, the underwriter, the borrower and the desk", async () => {
    const { desk, stranger, drawnLine } = await loadFixture(standardDesk);
    const line = await drawnLine();
    const [asStranger, holder] = [desk.connect(stranger), await ethers.getContractAt("CreditLine", line, stranger)];
    const calls = [
      () => asStranger.setSettings(deskSettings()),
      () => asStranger.setUnderwriterGovernanceLimit(stranger, 1),
      () => asStranger.writeOff(line),
      () => asStranger.migrateV1CreditLine(line, stranger, 0, 0, 0, 0, 0),
      () => asStranger.setCreditLineLimit(line, 1),
      () => asStranger.closeCreditLine(line),
      () => asStranger.drawdown(line, 1),
      () => asStranger.applyPayment(line, 1),
      () => asStranger.returnSurplus(line, stranger),
      () => holder.release(stranger, 1),
      () => holder.forward(stranger, 1),
    ];
    for (const call of calls) {
      await expect(call()).to.be.revertedWithCustomError(desk, "Unauthorized").withArgs(stranger);
    }
  });
});
