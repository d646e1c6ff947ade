import { expect } from "chai";
import { DAY, warp } from "../support/clock";
import { ROLES, SWITCHES } from "../support/core";
import { ethers, loadFixture, upgrades } from "../support/hardhat";
import { pairWorld } from "../support/pair";

const BOTH = SWITCHES.newRisk | SWITCHES.liquidation;

async function threePairs() {
  const world = await pairWorld();
  const { createPair, asset, collateral, oracle } = world;
  const pairs = [world.pair];
  for (const name of ["second", "third"]) pairs.push(await createPair(asset, collateral, oracle, { name }));
  const switches = () => Promise.all(pairs.map((pair) => pair.pausedSwitches()));
  return { ...world, pairs, switches };
}

describe("Authority", () => {
  it("lets the guardian set each switch on many markets at once, and only the admin clear it", async () => {
    const { authority, guardian, stranger, pair, pairs, switches } = await loadFixture(threePairs);
    await expect(authority.connect(stranger).pauseMarkets(pairs, BOTH))
      .to.be.revertedWithCustomError(authority, "Unauthorized")
      .withArgs(stranger);
    await expect(pair.connect(stranger).pause(BOTH)).to.be.revertedWithCustomError(pair, "Unauthorized");
    await authority.connect(guardian).pauseMarkets(pairs, SWITCHES.newRisk);
    await expect(pair.connect(guardian).pause(SWITCHES.liquidation))
      .to.emit(pair, "SwitchesSet")
      .withArgs(guardian, BOTH);
    expect(await switches()).to.deep.equal([3n, 1n, 1n]);

    await expect(pair.connect(guardian).unpause(BOTH)).to.be.revertedWithCustomError(pair, "Unauthorized");
    await pair.unpause(SWITCHES.newRisk);
    await pairs[1].pause(SWITCHES.liquidation);
    expect(await switches()).to.deep.equal([2n, 3n, 1n]);
    for (const mask of [0, 4]) await expect(pair.pause(mask)).to.be.revertedWithCustomError(pair, "OutOfBounds");
  });

  it("makes an admin with a delay wait, while the guardian does not", async () => {
    const { authority, admin, guardian, stranger, pair } = await loadFixture(threePairs);
    await authority.grantRole(ROLES.admin, admin, 2 * DAY);
    expect(await authority.holds(ROLES.admin, admin)).to.equal(false);
    await expect(pair.setProtocolFee(5)).to.be.revertedWithCustomError(pair, "Unauthorized");
    await expect(authority.setTreasury(stranger)).to.be.revertedWithCustomError(authority, "AccessManagerNotScheduled");

    const calls = [
      await pair.setProtocolFee.populateTransaction(5),
      await authority.setTreasury.populateTransaction(stranger),
    ];
    for (const { to, data } of calls) await authority.schedule(to, data, 0);
    await warp(2 * DAY - 1);
    for (const { to, data } of calls)
      await expect(authority.execute(to, data)).to.be.revertedWithCustomError(authority, "AccessManagerNotReady");
    await pair.connect(guardian).pause(BOTH);
    await warp(1);
    for (const { to, data } of calls) await authority.execute(to, data);
    expect([(await pair.marketState()).protocolFee, await authority.treasury()]).to.deep.equal([5n, stranger.address]);
  });

  it("keeps the treasury to the admin, and never at the zero address", async () => {
    const { authority, guardian, stranger } = await loadFixture(threePairs);
    await expect(authority.connect(guardian).setTreasury(guardian)).to.be.revertedWithCustomError(
      authority,
      "AccessManagerUnauthorizedAccount",
    );
    await expect(authority.setTreasury(ethers.ZeroAddress)).to.be.revertedWithCustomError(authority, "InvalidAddress");
    await expect(authority.setTreasury(stranger)).to.emit(authority, "TreasurySet").withArgs(stranger);
  });

  it("guards every upgrade, of a proxy and of a beacon", async () => {
    const { authority, registry, guardian, stranger, asset, collateral } = await loadFixture(threePairs);
    const next = await ethers.deployContract("Registry", [authority]);
    await expect(registry.connect(guardian).upgradeToAndCall(next, "0x")).to.be.revertedWithCustomError(
      next,
      "Unauthorized",
    );
    await registry.upgradeToAndCall(next, "0x");
    expect(await upgrades.erc1967.getImplementationAddress(registry.target as string)).to.equal(next.target);
    expect([await registry.marketCount(), await registry.authority()]).to.deep.equal([3n, authority.target]);
    for (const contract of [next, registry])
      await expect(contract.initialize()).to.be.revertedWithCustomError(next, "InvalidInitialization");
    await expect(ethers.deployContract("Registry", [stranger])).to.be.revertedWithCustomError(next, "InvalidAddress");

    const beacon = await ethers.deployContract("Beacon", [authority, asset]);
    await expect(beacon.connect(guardian).upgradeTo(collateral)).to.be.revertedWithCustomError(beacon, "Unauthorized");
    await expect(beacon.upgradeTo(stranger)).to.be.revertedWithCustomError(beacon, "InvalidAddress");
    await expect(beacon.upgradeTo(collateral)).to.emit(beacon, "Upgraded").withArgs(collateral);
    expect(await beacon.implementation()).to.equal(collateral);
  });
});
