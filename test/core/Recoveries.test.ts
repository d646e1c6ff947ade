import { expect } from "chai";
import fc from "fast-check";
import { DAY, now, warp } from "../support/clock";
import { ethers, loadFixture } from "../support/hardhat";

const deploy = () => ethers.deployContract("LossRulesHarness");
const RELEASE = BigInt(90 * DAY);

describe("Recoveries", () => {
  it("releases a recovery evenly over 90 days", async () => {
    const schedule = await loadFixture(deploy);
    expect(await schedule.unreleased()).to.equal(0);
    await schedule.recover(900);
    for (const left of [900, 600, 300, 0, 0]) {
      expect(await schedule.unreleased()).to.equal(left);
      await warp(30 * DAY);
    }
  });

  it("gives each recovery its own 90 days", async () => {
    const amount = fc.oneof(fc.bigInt(0n, 2n), fc.bigInt(0n, 2n ** 128n));
    const wait = fc.oneof(fc.constantFrom(0, 1, 45 * DAY, 90 * DAY), fc.noBias(fc.nat(40 * DAY)));
    const steps = fc.array(fc.tuple(amount, wait), { minLength: 20, maxLength: 20 });
    const property = fc.asyncProperty(steps, async (sequence) => {
      const schedule = await loadFixture(deploy);
      const made: [bigint, bigint][] = [];
      for (const [recovered, seconds] of sequence) {
        await schedule.recover(recovered);
        made.push([recovered, BigInt(await now()) + RELEASE]);
        await warp(seconds);
        const time = BigInt(await now());
        const left = made.reduce((sum, [value, end]) => (end > time ? sum + value * (end - time) : sum), 0n);
        expect(await schedule.unreleased()).to.equal((left + RELEASE - 1n) / RELEASE);
      }
    });
    await fc.assert(property, { seed: 1, numRuns: 6, endOnFailure: true });
  });
});
