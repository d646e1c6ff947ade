import { expect } from "chai";
import { DAY, now, warp, warpTo } from "../support/clock";
import { ALL, SWITCHES } from "../support/core";
import { APPLICATION, baseMarket, draftArgs, freshMarket, percent, refused, STAGES, usdc } from "../support/firstloss";
import { loadFixture } from "../support/hardhat";

const YEARS_51 = 51 * 365 * DAY;

describe("LoanDesk, before the draw", () => {
  it("takes an application through draft, lock and offer to a loan", async () => {
    const { pool, desk, asset, borrower, managedDesk } = await loadFixture(baseMarket);
    await expect(desk.connect(borrower).requestLoan(usdc(500), 30 * DAY, "id", "digest"))
      .to.emit(desk, "LoanRequested")
      .withArgs(borrower, 1, usdc(500), 30 * DAY, "id", "digest");
    expect([await desk.recentApplicationIdOf(borrower), await desk.hasOpenApplication(borrower)]).to.deep.equal([
      1,
      true,
    ]);
    expect((await desk.applicationState(1)).lapseTime).to.equal(0);

    const terms = { days: 90, grace: 10, installment: usdc(300), installments: 3, apr: percent(12) };
    await expect(managedDesk.draftOffer(1, ...draftArgs(usdc(900), terms))).to.emit(desk, "LoanDrafted");
    const stored = [borrower.address, usdc(900), usdc(300), 90 * DAY, 10 * DAY, percent(12), 3, await now()];
    expect(await desk.applicationState(1)).to.deep.equal([
      1,
      [...stored, APPLICATION.drafted],
      (await now()) + 30 * DAY,
    ]);
    expect([await pool.liquidity(), (await pool.marketState()).offered]).to.deep.equal([usdc(9_100), usdc(900)]);

    await expect(managedDesk.lockDraftOffer(1)).to.emit(desk, "LoanDraftLocked").withArgs(borrower, 1);
    const until = (await now()) + 2 * DAY;
    await warpTo(until);
    await refused(managedDesk.offerLoan(1), desk, "VetoWindowOpen", 1, until);
    await warp(1);
    await expect(managedDesk.offerLoan(1)).to.emit(desk, "LoanOffered").withArgs(borrower, 1);

    const sent = desk.connect(borrower).borrow(1);
    await expect(sent).to.emit(desk, "LoanBorrowed").withArgs(borrower, 1, 1, usdc(900));
    await expect(sent).to.changeTokenBalance(asset, borrower, usdc(900));
    expect([await desk.lentFunds(), await desk.weightedAvgAPR(), await pool.poolFunds()]).to.deep.equal([
      usdc(900),
      percent(12),
      usdc(10_000),
    ]);
    expect([await desk.hasOpenApplication(borrower), (await pool.marketState()).offered]).to.deep.equal([false, 0]);
  });

  it("refuses an application out of bounds, a second open one, and the staker's", async () => {
    const { pool, desk, borrower, staker, applied } = await loadFixture(baseMarket);
    const request = (amount: bigint, duration: number) => desk.connect(borrower).requestLoan(amount, duration, "", "");
    await refused(request(usdc(99), DAY), desk, "OutOfBounds", "amount", usdc(99), usdc(100), 2n ** 96n - 1n);
    await refused(request(2n ** 96n, DAY), desk, "OutOfBounds");
    for (const duration of [DAY - 1, YEARS_51 + 1]) {
      await refused(request(usdc(100), duration), desk, "OutOfBounds", "duration", duration, DAY, YEARS_51);
    }
    await refused(applied(usdc(100), staker), pool, "NotForStaker", staker);
    await applied();
    await refused(applied(), desk, "ApplicationPending", 1);
  });

  it("refuses terms out of bounds", async () => {
    const { desk, managedDesk, applied } = await loadFixture(baseMarket);
    const id = await applied();
    for (const [terms, ...args] of [
      [{ grace: 2 }, "gracePeriod", 2 * DAY, 3 * DAY, 365 * DAY],
      [{ grace: 366 }, "gracePeriod", 366 * DAY, 3 * DAY, 365 * DAY],
      [{ apr: percent(101) }, "apr", percent(101), 0, percent(100)],
      [{ installment: 999_999n }, "installmentAmount", 999_999, 1_000_000, 2n ** 96n - 1n],
      [{ installments: 0 }, "installments", 0, 1, 360],
      [{ installments: 361 }, "installments", 361, 1, 360],
      [{ days: 0 }, "duration", 0, DAY, YEARS_51],
    ] as const) {
      await refused(managedDesk.draftOffer(id, ...draftArgs(usdc(100), terms)), desk, "OutOfBounds", ...args);
    }
  });

  it("takes each step from one status only, and from the staker only", async () => {
    const { desk, managedDesk, admin, applied } = await loadFixture(baseMarket);
    const steps = (on: typeof desk) => ({
      deny: () => on.denyLoan(1),
      draft: () => on.draftOffer(1, ...draftArgs(usdc(100))),
      update: () => on.updateDraftOffer(1, ...draftArgs(usdc(100))),
      lock: () => on.lockDraftOffer(1),
      offer: () => on.offerLoan(1),
    });
    const staker = steps(managedDesk);
    async function allowsOnly(status: bigint, ...allowed: string[]) {
      for (const [name, step] of Object.entries(staker)) {
        if (!allowed.includes(name)) await refused(step(), desk, "WrongApplicationStatus", 1, status);
      }
    }
    await allowsOnly(0n);
    await refused(desk.applicationState(1), desk, "WrongApplicationStatus", 1, 0);
    await applied();
    for (const step of Object.values(steps(desk))) await refused(step(), desk, "Unauthorized", admin);
    await refused(managedDesk.cancelLoan(1), desk, "WrongApplicationStatus", 1, APPLICATION.applied);
    await allowsOnly(APPLICATION.applied, "deny", "draft");
    await staker.draft();
    await staker.update();
    await allowsOnly(APPLICATION.drafted, "update", "lock");
    await staker.lock();
    await allowsOnly(APPLICATION.locked, "offer");
    await warp(3 * DAY);
    await staker.offer();
    await allowsOnly(APPLICATION.offered);
  });

  it("lets a denied applicant apply again", async () => {
    const { desk, borrower, managedDesk, applied } = await loadFixture(baseMarket);
    await expect(managedDesk.denyLoan(await applied()))
      .to.emit(desk, "LoanRequestDenied")
      .withArgs(borrower, 1);
    expect((await desk.applicationState(1)).application.status).to.equal(APPLICATION.denied);
    expect(await applied()).to.equal(2);
  });

  it("lets the applicant alone retract, at any stage, which frees the cash", async () => {
    const { pool, desk, borrower, applied, drafted, offered } = await loadFixture(baseMarket);
    for (const stage of [applied, drafted, offered]) {
      const id = await stage(usdc(700));
      await refused(desk.retractApplication(id), desk, "Unauthorized");
      const retract = () => desk.connect(borrower).retractApplication(id);
      await expect(retract()).to.emit(desk, "ApplicationCancelled").withArgs(borrower, id, borrower);
      expect([await pool.liquidity(), await desk.exposureOf(borrower)]).to.deep.equal([usdc(10_000), 0]);
      await refused(retract(), desk, "WrongApplicationStatus", id, APPLICATION.cancelled);
    }
  });

  it("lets the veto role cancel a locked draft, for two days", async () => {
    const { desk, borrower, vetoer, stranger, managedDesk, drafted } = await loadFixture(baseMarket);
    const veto = (id: bigint) => desk.connect(vetoer).cancelLoan(id);
    const first = await drafted(usdc(500));
    await refused(veto(first), desk, "WrongApplicationStatus", first, APPLICATION.drafted);
    await managedDesk.lockDraftOffer(first);
    await warp(2 * DAY - 1);
    await refused(desk.connect(stranger).cancelLoan(first), desk, "Unauthorized", stranger);
    await expect(veto(first)).to.emit(desk, "ApplicationCancelled").withArgs(borrower, first, vetoer);

    const second = await drafted(usdc(500));
    await managedDesk.lockDraftOffer(second);
    await warp(2 * DAY);
    await refused(veto(second), desk, "VetoWindowOver", second, await now());
  });

  it("lets a draft lapse 30 days after its last change, the lock included", async () => {
    const { pool, desk, stranger, managedDesk, drafted } = await loadFixture(baseMarket);
    const id = await drafted(usdc(500));
    const release = () => desk.connect(stranger).cancelLoan(id);
    for (const change of [
      () => managedDesk.updateDraftOffer(id, ...draftArgs(usdc(600))),
      () => managedDesk.lockDraftOffer(id),
    ]) {
      await warp(30 * DAY - 1);
      await refused(release(), desk, "Unauthorized");
      await change();
    }
    await warp(30 * DAY);
    await refused(managedDesk.offerLoan(id), desk, "OfferLapsed", id, await now());
    await release();
    expect(await pool.liquidity()).to.equal(usdc(10_000));
  });

  it("keeps the liquidity target out of offers", async () => {
    const { pool, managedPool, managedDesk, applied } = await loadFixture(baseMarket);
    await managedPool.setTargetLiquidityPercent(percent(25));
    const id = await applied();
    await refused(
      managedDesk.draftOffer(id, ...draftArgs(usdc(7_501))),
      pool,
      "InsufficientCash",
      usdc(7_501),
      usdc(7_500),
    );
    await managedDesk.draftOffer(id, ...draftArgs(usdc(7_000)));
    await refused(
      managedDesk.updateDraftOffer(id, ...draftArgs(usdc(7_600))),
      pool,
      "InsufficientCash",
      usdc(600),
      usdc(500),
    );
  });

  it("caps what one borrower owes and is offered, defaulted loans included", async () => {
    const { pool, desk, borrower, other, managedPool, managedDesk, ...world } = await loadFixture(baseMarket);
    await pool.setBorrowerCapPercent(percent(25));
    const loan = await world.lent(usdc(1_500), { days: 30 });
    const id = await world.drafted(usdc(1_000));
    const resize = (amount: number) => managedDesk.updateDraftOffer(id, ...draftArgs(usdc(amount)));
    await refused(resize(1_001), pool, "BorrowerCapExceeded", usdc(2_501), usdc(2_500));
    await world.drafted(usdc(2_500), {}, other);
    await loan.repay(usdc(500));
    await resize(1_500);

    await loan.toDay(33, 1);
    await desk.defaultLoan(loan.id);
    await managedPool.stake(usdc(1_000));
    expect(await desk.exposureOf(borrower)).to.equal(usdc(2_500));
  });

  it("stops drafts, offers and draws while new risk is paused, and lets a draft shrink", async () => {
    const { pool, desk, guardian, borrower, other, carol, managedDesk, ...world } = await loadFixture(baseMarket);
    const locked = await world.drafted(usdc(500), {}, other);
    await managedDesk.lockDraftOffer(locked);
    const [offer, draft] = [await world.offered(usdc(500)), await world.drafted(usdc(500), {}, carol)];
    await pool.connect(guardian).pause(SWITCHES.newRisk);
    await refused(managedDesk.offerLoan(locked), pool, "Paused");
    await refused(desk.connect(borrower).borrow(offer), pool, "Paused");
    await refused(managedDesk.updateDraftOffer(draft, ...draftArgs(usdc(501))), pool, "Paused");
    await managedDesk.updateDraftOffer(draft, ...draftArgs(usdc(100)));
    expect(await pool.liquidity()).to.equal(usdc(8_900));
  });

  it("opens and closes apart from the pool, and closed still frees cash", async () => {
    const { pool, desk, borrower, other, managedDesk, ...world } = await loadFixture(baseMarket);
    await refused(desk.close(), desk, "Unauthorized");
    await refused(managedDesk.open(), desk, "DeskAlreadyOpen");
    const loan = await world.lent(usdc(100));
    await refused(managedDesk.close(), desk, "LoansOutstanding", usdc(100));
    await loan.repay(ALL);
    const id = await world.offered(usdc(500));
    await expect(managedDesk.close()).to.emit(desk, "ClosedSet").withArgs(true);
    await refused(managedDesk.close(), desk, "DeskClosed");
    await refused(world.applied(usdc(100), other), desk, "DeskClosed");
    await refused(desk.connect(borrower).borrow(id), desk, "DeskClosed");
    await managedDesk.cancelLoan(id);
    expect(await pool.liquidity()).to.equal(usdc(10_000));
  });

  it("lets the staker alone set the template, within its bounds", async () => {
    const { desk, managedDesk } = await loadFixture(freshMarket);
    expect(await desk.loanTemplate()).to.deep.equal([usdc(100), DAY, YEARS_51, 60 * DAY, percent(30)]);
    for (const [setter, good, ...bad] of [
      ["setMinLoanAmount", usdc(1), usdc(1) - 1n, 2n ** 96n],
      ["setMinLoanDuration", 7 * DAY, DAY - 1, YEARS_51 + 1],
      ["setMaxLoanDuration", 90 * DAY, 7 * DAY - 1, YEARS_51 + 1],
      ["setTemplateLoanGracePeriod", 3 * DAY, 3 * DAY - 1, 366 * DAY],
      ["setTemplateLoanAPR", percent(100), percent(100) + 1n],
    ] as const) {
      await refused(desk[setter](good), desk, "Unauthorized");
      for (const value of bad) await refused(managedDesk[setter](value), desk, "OutOfBounds");
      await expect(managedDesk[setter](good)).to.emit(desk, "TemplateSet");
    }
    expect(await desk.loanTemplate()).to.deep.equal([usdc(1), 7 * DAY, 90 * DAY, 3 * DAY, percent(100)]);
  });

  it("pages through applications by their stage", async () => {
    const { desk, other, alice, bob, managedDesk, applied, drafted } = await loadFixture(baseMarket);
    await drafted(usdc(100));
    await applied(usdc(100), other);
    await managedDesk.denyLoan(await applied(usdc(100), alice));
    await warp(30 * DAY);
    await drafted(usdc(100), {}, bob);
    expect(await desk.applicationsAt(STAGES.holdingCash, 0, ALL)).to.deep.equal([1, 4]);
    expect(await desk.applicationsAt(STAGES.unanswered, 1, 2)).to.deep.equal([2]);
    expect(await desk.applicationsAt(STAGES.lapsed, 0, 9)).to.deep.equal([1]);
    expect(await desk.applicationsAt(STAGES.holdingCash, ALL, 9)).to.deep.equal([]);
  });
});
