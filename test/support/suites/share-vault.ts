import { ethers, loadFixture } from "../hardhat";
import { expect } from "chai";
import { now } from "../clock";
import { ALL, deployToken, SWITCHES, units } from "../core";
import { signPermit } from "../permit";
import { type DeployPool, setUpPool } from "./pool";

/** ERC-20, ERC-2612 and ERC-4626, as every pool must keep them. */
export function behavesLikeShareVault(deployPool: DeployPool) {
  const fresh = async () => setUpPool(deployPool, await deployToken("USDC", 6));
  async function earning() {
    const world = await fresh();
    await world.pool.connect(world.alice).deposit(world.tokens(10_000), world.alice);
    await world.pool.connect(world.bob).deposit(world.tokens(30_000), world.bob);
    await world.earn();
    return world;
  }

  describe("as an ERC-4626 vault", () => {
    it("starts at one 18-decimal share per whole token", async () => {
      const { pool, asset, alice, bob, tokens } = await loadFixture(fresh);
      expect(await pool.asset()).to.equal(asset);
      expect(await pool.decimals()).to.equal(18);
      const sent = pool.connect(alice).deposit(tokens(250), bob);
      await expect(sent).to.emit(pool, "Deposit").withArgs(alice, bob, tokens(250), units(250));
      await expect(sent).to.emit(pool, "Transfer").withArgs(ethers.ZeroAddress, bob, units(250));
      await expect(sent).to.changeTokenBalance(asset, alice, -tokens(250));
      expect(await pool.balanceOf(bob)).to.equal(units(250));
    });

    it("shows earnings in the share price before anyone calls", async () => {
      const { pool, tokens } = await loadFixture(earning);
      expect(await pool.convertToAssets(units(1_000))).to.be.above(tokens(1_000));
      expect(await pool.convertToShares(tokens(1_000))).to.be.below(units(1_000));
    });

    it("deposits and mints what the previews say", async () => {
      const { pool, asset, carol, tokens } = await loadFixture(earning);
      const shares = await pool.previewDeposit(tokens("123.456789"));
      await expect(pool.connect(carol).deposit(tokens("123.456789"), carol)).to.changeTokenBalance(pool, carol, shares);
      const assets = await pool.previewMint(units(77) + 1n);
      const sent = pool.connect(carol).mint(units(77) + 1n, carol);
      await expect(sent).to.changeTokenBalance(asset, carol, -assets);
      await expect(sent).to.changeTokenBalance(pool, carol, units(77) + 1n);
    });

    it("withdraws and redeems what the previews say", async () => {
      const { pool, asset, alice, bob, carol, tokens, prepareExit } = await loadFixture(earning);
      await prepareExit(alice);
      const assets = tokens("123.456789");
      const shares = await pool.previewWithdraw(assets);
      const sent = pool.connect(alice).withdraw(assets, carol, alice);
      await expect(sent).to.emit(pool, "Withdraw").withArgs(alice, carol, alice, assets, shares);
      await expect(sent).to.changeTokenBalance(asset, carol, assets);
      await expect(sent).to.changeTokenBalance(pool, alice, -shares);

      await prepareExit(bob);
      const paid = await pool.previewRedeem(units(77) + 1n);
      await expect(pool.connect(bob).redeem(units(77) + 1n, bob, bob)).to.changeTokenBalance(asset, bob, paid);
    });

    it("lets no round trip gain", async () => {
      const { pool, tokens } = await loadFixture(earning);
      for (const assets of [tokens(1), tokens(1) + 1n, tokens("999.999999"), tokens(50_000) + 7n]) {
        const shares = await pool.previewDeposit(assets);
        expect(await pool.previewRedeem(shares)).to.be.at.most(assets);
        expect(await pool.previewWithdraw(assets)).to.be.at.least(shares);
        expect(await pool.previewMint(shares + 1n)).to.be.above(assets);
      }
    });

    it("keeps the promise of each max view, and no more", async () => {
      const { pool, asset, alice, carol, prepareExit } = await loadFixture(earning);
      await prepareExit(alice);
      const [assetsOut, sharesOut] = [await pool.maxWithdraw(alice), await pool.maxRedeem(alice)];
      expect(await pool.connect(alice).withdraw.staticCall(assetsOut, alice, alice)).to.be.above(0);
      expect(await pool.connect(alice).redeem.staticCall(sharesOut, alice, alice)).to.be.above(0);
      await expect(pool.connect(alice).withdraw(assetsOut + 1n, alice, alice)).to.be.reverted;

      const [assetsIn, sharesIn] = [await pool.maxDeposit(carol), await pool.maxMint(carol)];
      await asset.mint(carol, assetsIn * 2n);
      expect(await pool.connect(carol).deposit.staticCall(assetsIn, carol)).to.equal(sharesIn);
      expect(await pool.connect(carol).mint.staticCall(sharesIn, carol)).to.be.at.most(assetsIn);
      await expect(pool.connect(carol).deposit(assetsIn + 2n, carol)).to.be.reverted;
    });

    for (const exit of ["withdraw", "redeem"] as const) {
      it(`takes the maximum integer as everything in ${exit}`, async () => {
        const { pool, asset, alice, prepareExit } = await loadFixture(earning);
        await prepareExit(alice);
        const worth = await pool.previewRedeem(await pool.balanceOf(alice));
        await expect(pool.connect(alice)[exit](ALL, alice, alice)).to.changeTokenBalance(asset, alice, worth);
        expect(await pool.balanceOf(alice)).to.equal(0);
      });
    }

    it("spends the allowance of whoever exits for an owner", async () => {
      const { pool, alice, bob, prepareExit } = await loadFixture(earning);
      await prepareExit(alice);
      await pool.connect(alice).approve(bob, units(100));
      await expect(pool.connect(bob).redeem(units(101), bob, alice))
        .to.be.revertedWithCustomError(pool, "ERC20InsufficientAllowance")
        .withArgs(bob, units(100), units(101));
      await pool.connect(bob).redeem(units(60), bob, alice);
      expect(await pool.allowance(alice, bob)).to.equal(units(40));
    });

    it("refuses an entry that mints nothing and an exit that pays nothing", async () => {
      const { pool, alice, prepareExit } = await loadFixture(earning);
      await expect(pool.connect(alice).deposit(0, alice)).to.be.revertedWithCustomError(pool, "ZeroAmount");
      await expect(pool.connect(alice).mint(0, alice)).to.be.revertedWithCustomError(pool, "ZeroAmount");
      await prepareExit(alice);
      await expect(pool.connect(alice).redeem(1, alice, alice)).to.be.revertedWithCustomError(pool, "ZeroAmount");
    });

    it("refuses receivers at which money would be lost", async () => {
      const { pool, alice, tokens, prepareExit } = await loadFixture(earning);
      await prepareExit(alice);
      for (const lost of [ethers.ZeroAddress, await pool.getAddress()]) {
        expect(await pool.maxDeposit(lost)).to.equal(0);
        const calls = [
          () => pool.connect(alice).deposit(tokens(10), lost),
          () => pool.connect(alice).withdraw(tokens(10), lost, alice),
          () => pool.connect(alice).transfer(lost, 1),
        ];
        for (const call of calls) await expect(call()).to.be.revertedWithCustomError(pool, "InvalidReceiver");
      }
    });

    it("does not count a gift", async () => {
      const { pool, asset, alice, tokens } = await loadFixture(earning);
      const before = await pool.totalAssets();
      await asset.connect(alice).transfer(pool, tokens(5_000));
      expect(await pool.totalAssets()).to.equal(before);
      await pool.connect(alice).deposit(tokens(100), alice);
      expect(await pool.totalAssets()).to.equal(before + tokens(100));
    });

    it("closes the way in, and never the way out, when paused", async () => {
      const { pool, asset, guardian, alice, tokens, prepareExit } = await loadFixture(earning);
      await pool.connect(guardian).pause(SWITCHES.newRisk | SWITCHES.liquidation);
      expect(await pool.maxDeposit(alice)).to.equal(0);
      expect(await pool.maxMint(alice)).to.equal(0);
      await expect(pool.connect(alice).deposit(tokens(10), alice)).to.be.revertedWithCustomError(pool, "Paused");
      await prepareExit(alice);
      await expect(pool.connect(alice).withdraw(tokens(10), alice, alice)).to.changeTokenBalance(
        asset,
        alice,
        tokens(10),
      );
    });

    it("takes a permit and a deposit in one transaction, even after the permit was front-run", async () => {
      const { pool, asset, stranger, tokens } = await loadFixture(fresh);
      await asset.mint(stranger, tokens(200));
      for (const frontRun of [false, true]) {
        const { deadline, v, r, s } = await signPermit(asset, stranger, pool, tokens(100));
        if (frontRun) await asset.permit(stranger, pool, tokens(100), deadline, v, r, s);
        const permit = await pool.applyPermit.populateTransaction(asset, tokens(100), deadline, v, r, s);
        const deposit = await pool.deposit.populateTransaction(tokens(100), stranger);
        await pool.connect(stranger).multicall([permit.data, deposit.data]);
      }
      expect(await pool.balanceOf(stranger)).to.equal(units(200));

      const { deadline, v, r, s } = await signPermit(asset, stranger, pool, 1n);
      await expect(pool.connect(stranger).applyPermit(asset, 2, deadline, v, r, s))
        .to.be.revertedWithCustomError(pool, "PermitFailed")
        .withArgs(asset, 2);
    });
  });

  describe("as an ERC-20 token with ERC-2612 permit", () => {
    it("moves shares, and no more than the balance", async () => {
      const { pool, alice, carol } = await loadFixture(earning);
      const [supply, balance] = [await pool.totalSupply(), await pool.balanceOf(alice)];
      await expect(pool.connect(alice).transfer(carol, 5)).to.emit(pool, "Transfer").withArgs(alice, carol, 5);
      await pool.connect(alice).transfer(alice, 7);
      expect(await pool.balanceOf(alice)).to.equal(balance - 5n);
      expect(await pool.totalSupply()).to.equal(supply);
      await expect(pool.connect(carol).transfer(alice, 6))
        .to.be.revertedWithCustomError(pool, "ERC20InsufficientBalance")
        .withArgs(carol, 5, 6);
    });

    it("spends an allowance unless it is unlimited", async () => {
      const { pool, alice, bob, carol } = await loadFixture(earning);
      await expect(pool.connect(alice).approve(bob, 10)).to.emit(pool, "Approval").withArgs(alice, bob, 10);
      await expect(pool.connect(bob).transferFrom(alice, carol, 4)).to.changeTokenBalance(pool, carol, 4);
      await expect(pool.connect(bob).transferFrom(alice, carol, 7))
        .to.be.revertedWithCustomError(pool, "ERC20InsufficientAllowance")
        .withArgs(bob, 6, 7);
      await pool.connect(alice).approve(bob, ALL);
      await pool.connect(bob).transferFrom(alice, carol, 7);
      expect(await pool.allowance(alice, bob)).to.equal(ALL);
    });

    it("takes a permit once", async () => {
      const { pool, alice, bob } = await loadFixture(fresh);
      const { deadline, v, r, s } = await signPermit(pool, alice, bob, 9n, BigInt(await now()));
      await expect(pool.permit(alice, bob, 9, deadline, v, r, s))
        .to.emit(pool, "Approval")
        .withArgs(alice, bob, 9);
      expect(await pool.allowance(alice, bob)).to.equal(9);
      expect(await pool.nonces(alice)).to.equal(1);
      await expect(pool.permit(alice, bob, 9, deadline, v, r, s)).to.be.revertedWithCustomError(
        pool,
        "ERC2612InvalidSigner",
      );
    });

    it("refuses a permit that is late, another's, or no signature at all", async () => {
      const { pool, alice, bob } = await loadFixture(fresh);
      const late = await signPermit(pool, alice, bob, 9n, BigInt((await now()) - 1));
      await expect(pool.permit(alice, bob, 9, late.deadline, late.v, late.r, late.s))
        .to.be.revertedWithCustomError(pool, "ERC2612ExpiredSignature")
        .withArgs(late.deadline);
      const { v, r, s } = await signPermit(pool, bob, bob, 9n);
      await expect(pool.permit(alice, bob, 9, ALL, v, r, s)).to.be.revertedWithCustomError(
        pool,
        "ERC2612InvalidSigner",
      );
      await expect(pool.permit(ethers.ZeroAddress, bob, 9, ALL, 0, r, s)).to.be.revertedWithCustomError(
        pool,
        "ERC2612InvalidSigner",
      );
    });
  });
}
