import { ethers, loadFixture } from "../hardhat";
import { expect } from "chai";
import type { AddressLike } from "ethers";
import type { OddToken } from "../../../src/sdk/generated/typechain";
import { ALL, deployOddToken, units } from "../core";
import { type DeployPool, setUpPool } from "./pool";

/** What an `OddToken` returns from a transfer or an approval. */
export const ANSWER = { true: 0, nothing: 1, false: 2 };

/** Has `token` make `call` in the middle of `action`, and expects the market's lock to stop it. */
export async function expectLockedOut(
  token: OddToken,
  call: Promise<{ to: AddressLike; data: string }>,
  action: () => Promise<unknown>,
) {
  const { to, data } = await call;
  await token.setCallback(to, data);
  await action();
  expect(await token.callbackRan(), "the callback ran").to.equal(true);
  expect(await token.callbackResult()).to.equal(ethers.id("Reentered()").slice(0, 10));
}

/** How every pool must cope with tokens that bend ERC-20. */
export function copesWithOddTokens(deployPool: DeployPool) {
  const odd = async () => setUpPool(deployPool, await deployOddToken("ODD", 6));

  async function livesAWholeLife({
    pool,
    asset,
    alice,
    bob,
    tokens,
    earn,
    prepareExit,
  }: Awaited<ReturnType<typeof odd>>) {
    await pool.connect(alice).deposit(tokens(10_000), alice);
    expect(await pool.balanceOf(alice)).to.equal(units(10_000));
    await pool.connect(bob).deposit(tokens(30_000), bob);
    await earn();
    await prepareExit(alice);
    expect(await pool.convertToAssets(units(10_000))).to.be.above(tokens(10_000));
    const worth = await pool.previewRedeem(units(10_000));
    await expect(pool.connect(alice).redeem(ALL, alice, alice)).to.changeTokenBalance(asset, alice, worth);
  }

  describe("with odd tokens", () => {
    for (const decimals of [0, 6, 8, 18]) {
      it(`works with ${decimals} decimals`, async () => {
        await livesAWholeLife(await setUpPool(deployPool, await deployOddToken("ODD", decimals)));
      });
    }

    it("works with a token that returns nothing and wants a zero approval first", async () => {
      const world = await loadFixture(odd);
      await world.asset.setAnswer(ANSWER.nothing);
      await world.asset.setZeroFirst(true);
      await livesAWholeLife(world);
    });

    it("takes a false return as a failure, in and out", async () => {
      const { pool, asset, alice, bob, tokens, prepareExit } = await loadFixture(odd);
      await pool.connect(alice).deposit(tokens(100), alice);
      await prepareExit(alice);
      await asset.setAnswer(ANSWER.false);
      await expect(pool.connect(alice).withdraw(tokens(10), alice, alice)).to.be.revertedWithCustomError(
        pool,
        "SafeERC20FailedOperation",
      );
      await expect(pool.connect(bob).deposit(tokens(100), bob)).to.be.revertedWithCustomError(
        pool,
        "SafeERC20FailedOperation",
      );
    });

    it("refuses a deposit that arrives short, and still lets lenders out", async () => {
      const { pool, asset, alice, bob, tokens, prepareExit } = await loadFixture(odd);
      await pool.connect(alice).deposit(tokens(1_000), alice);
      await asset.setFee(200);
      await expect(pool.connect(bob).deposit(tokens(100), bob))
        .to.be.revertedWithCustomError(pool, "TransferShort")
        .withArgs(asset, tokens(100), tokens(98));
      await prepareExit(alice);
      await expect(pool.connect(alice).withdraw(tokens(100), alice, alice)).to.changeTokenBalance(
        asset,
        alice,
        tokens(98),
      );
    });

    it("lets no blocked lender or treasury hold up anyone else", async () => {
      const { pool, asset, treasury, alice, bob, carol, tokens, earn, prepareExit } = await loadFixture(odd);
      await pool.connect(alice).deposit(tokens(10_000), alice);
      await pool.connect(bob).deposit(tokens(30_000), bob);
      await asset.setBlocked(alice, true);
      await asset.setBlocked(treasury, true);
      await earn();
      await prepareExit(alice);
      await expect(pool.connect(alice).withdraw(tokens(10), alice, alice)).to.be.revertedWithCustomError(
        asset,
        "Blocked",
      );
      await expect(pool.connect(alice).withdraw(tokens(10), carol, alice)).to.changeTokenBalance(
        asset,
        carol,
        tokens(10),
      );
      await prepareExit(bob);
      await expect(pool.connect(bob).withdraw(tokens(10), bob, bob)).to.changeTokenBalance(asset, bob, tokens(10));
    });

    it("lets no callback act or read a price", async () => {
      const { pool, asset, alice, bob, tokens, prepareExit } = await loadFixture(odd);
      await pool.connect(alice).deposit(tokens(1_000), alice);
      const calls = [
        () => pool.deposit.populateTransaction(tokens(10), alice),
        () => pool.mint.populateTransaction(units(10), alice),
        () => pool.withdraw.populateTransaction(tokens(10), alice, alice),
        () => pool.redeem.populateTransaction(units(10), alice, alice),
        () => pool.convertToAssets.populateTransaction(units(1)),
        () => pool.totalAssets.populateTransaction(),
      ];
      for (const call of calls) {
        await expectLockedOut(asset, call(), () => pool.connect(bob).deposit(tokens(10), bob));
        await prepareExit(alice);
        await expectLockedOut(asset, call(), () => pool.connect(alice).withdraw(tokens(10), alice, alice));
      }
    });
  });
}
