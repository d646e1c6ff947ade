import { expect } from "chai";
import fc from "fast-check";
import { now, warp } from "../support/clock";
import { ethers, loadFixture } from "../support/hardhat";

const deploy = () => ethers.deployContract("LossRulesHarness");

describe("DueQueue", () => {
  it("always names the soonest loan, and of equals the lowest id", async () => {
    const id = fc.oneof(fc.nat(7), fc.nat(40), fc.constantFrom(215, 216, 1_295, 1_296, 2 ** 32 - 1));
    const time = fc.oneof(fc.nat(6), fc.constant(0), fc.constant(2 ** 40 - 2));
    const property = fc.asyncProperty(fc.array(fc.tuple(id, time), { minLength: 30, maxLength: 30 }), async (steps) => {
      const queue = await loadFixture(deploy);
      const times = new Map<number, number>();
      for (const [loan, at] of steps) {
        await queue.schedule(loan, at);
        times.set(loan, at);
        const [soonest] = [...times].filter(([, t]) => t !== 0).sort((a, b) => a[1] - b[1] || a[0] - b[0]);
        const first = await queue.first();
        expect(first.time).to.equal(soonest?.[1] ?? 0);
        if (soonest) expect(first.id).to.equal(soonest[0]);
      }
      for (const [loan, at] of times) expect(await queue.timeOf(loan)).to.equal(at);
    });
    await fc.assert(property, { seed: 1, numRuns: 8, endOnFailure: true });
  });

  it("reports work from its very second until it is moved", async () => {
    const queue = await loadFixture(deploy);
    await queue.checkNoneDue();
    const due = (await now()) + 10;
    await queue.schedule(3, due);
    await warp(9);
    await queue.checkNoneDue();
    await warp(1);
    await expect(queue.checkNoneDue()).to.be.revertedWithCustomError(queue, "DueWorkPending").withArgs(due);
    await queue.schedule(3, due + 1);
    await queue.checkNoneDue();
  });

  it("refuses a time that does not fit", async () => {
    const queue = await loadFixture(deploy);
    await expect(queue.schedule(0, 2 ** 40 - 1)).to.be.revertedWithCustomError(queue, "OutOfBounds");
  });
});
