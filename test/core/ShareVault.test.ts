import { expect } from "chai";
import { ALL, deployCore, deployToken, fund, units } from "../support/core";
import { deployPlainVault } from "../support/plain-vault";
import { copesWithOddTokens } from "../support/suites/odd-tokens";
import type { DeployPool } from "../support/suites/pool";
import { behavesLikeShareVault } from "../support/suites/share-vault";

describe("ShareVault", () => {
  const withExitFee: DeployPool = async (core, asset) => {
    const pool = await deployPlainVault(core, asset, units("0.005"));
    const gain = units(777, await asset.decimals());
    await fund(asset, [core.admin], gain, [pool]);
    return { pool, earn: async () => void (await pool.gain(gain)) };
  };
  behavesLikeShareVault(withExitFee);
  copesWithOddTokens(withExitFee);

  async function setUp(decimals: number, exitFee = 0n) {
    const core = await deployCore();
    const asset = await deployToken("TOKEN", decimals);
    const pool = await deployPlainVault(core, asset, exitFee);
    const [alice, bob] = core.users;
    await fund(asset, [core.admin, alice, bob], units(1_000_000, decimals), [pool]);
    return { asset, pool, alice, bob };
  }

  for (const [decimals, virtualShares, virtualAssets] of [
    [0, 10n ** 18n, 1n],
    [6, 10n ** 12n, 1n],
    [15, 1000n, 1n],
    [16, 1000n, 10n],
    [18, 1000n, 1000n],
  ] as const) {
    it(`counts ${virtualShares} virtual shares at ${decimals} decimals`, async () => {
      const { pool } = await setUp(decimals);
      await pool.gain(5_000);
      expect(await pool.previewDeposit(10n ** 9n)).to.equal((10n ** 9n * virtualShares) / (5_000n + virtualAssets));
    });
  }

  it("promises no more than it holds after a loss", async () => {
    const { pool, asset, alice, bob } = await setUp(18);
    await pool.connect(alice).deposit(units(1_000), alice);
    await pool.connect(bob).deposit(units(1_000), bob);
    await pool.lose(units(500));
    for (const lender of [alice, bob]) {
      await expect(pool.connect(lender).redeem(ALL, lender, lender)).to.changeTokenBalance(asset, lender, units(750));
    }
  });

  it("lets a speck of a share that was worth nothing take the unit that others' exits left", async () => {
    const { pool, asset, alice, bob } = await setUp(18);
    await pool.connect(alice).deposit(units(1_000), alice);
    await pool.connect(bob).deposit(1, bob);
    await pool.lose(units(100));
    expect(await pool.maxRedeem(bob)).to.equal(0);
    await expect(pool.connect(alice).redeem(ALL, alice, alice)).to.changeTokenBalance(asset, alice, units(900));
    await expect(pool.connect(bob).redeem(ALL, bob, bob)).to.changeTokenBalance(asset, bob, 1);
  });

  it("gives old shares nothing of a deposit that follows a total loss", async () => {
    const { pool, alice, bob } = await setUp(6);
    await pool.connect(alice).deposit(units(1_000, 6), alice);
    await pool.lose(units(1_000, 6));
    expect(await pool.convertToAssets(units(1_000))).to.equal(0);
    expect(await pool.maxRedeem(alice)).to.equal(0);
    await pool.connect(bob).deposit(units(500, 6), bob);
    expect(await pool.maxWithdraw(bob)).to.be.closeTo(units(500, 6), 1);
  });

  it("keeps the exit fee, rounded down, out of what it pays", async () => {
    const { pool, asset, alice } = await setUp(6, units("0.005"));
    await pool.connect(alice).deposit(units(10_000, 6), alice);
    expect(await pool.previewWithdraw(units(3_980, 6))).to.equal(units("3999.999999"));
    await expect(pool.connect(alice).redeem(units(4_000), alice, alice)).to.changeTokenBalance(
      asset,
      alice,
      units(3_980, 6),
    );
  });
});
