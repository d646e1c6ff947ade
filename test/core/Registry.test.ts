import { expect } from "chai";
import { deployCore, deployToken, ROLES } from "../support/core";
import { anyValue, ethers, loadFixture } from "../support/hardhat";

async function setUp() {
  const core = await deployCore();
  const [a, b, c] = [await deployToken("A"), await deployToken("B"), await deployToken("C")];
  const listing = (market, name: string, changes = {}) => ({
    market,
    curated: true,
    kind: "pair",
    name,
    parts: [],
    ...changes,
  });
  return { ...core, a, b, c, listing };
}

describe("Registry", () => {
  it("lists markets with their parts, in pages", async () => {
    const { registry, a, b, c, listing } = await loadFixture(setUp);
    await expect(registry.list(listing(a, "one", { parts: [{ role: "desk", location: c }] })))
      .to.emit(registry, "MarketListed")
      .withArgs(a, true, "pair", "one");
    await registry.list(listing(b, "two"));
    await registry.list(listing(c, "three"));
    const names = async (start, limit) => (await registry.markets(start, limit)).map(({ name }) => name);
    expect([await names(0, 2), await names(2, ethers.MaxUint256), await names(3, 1), await names(9, 1)]).to.deep.equal([
      ["one", "two"],
      ["three"],
      [],
      [],
    ]);
    expect((await registry.listingOf(a)).parts.toArray(true)).to.deep.equal([["desk", c.target]]);
    await expect(registry.listingOf(registry)).to.be.revertedWithCustomError(registry, "NotListed");
  });

  it("takes listings from the admin and from factories alone", async () => {
    const { registry, authority, users, a, listing } = await loadFixture(setUp);
    const list = () => registry.connect(users[0]).list(listing(a, "one"));
    await expect(list()).to.be.revertedWithCustomError(registry, "Unauthorized");
    await authority.grantRole(ROLES.factory, users[0], 0);
    await list();
    await expect(list()).to.be.revertedWithCustomError(registry, "AlreadyListed");
  });

  it("reserves a name only for the admin's markets", async () => {
    const { registry, a, b, c, listing } = await loadFixture(setUp);
    await registry.list(listing(a, "one", { curated: false }));
    expect(await registry.marketByName("one")).to.equal(ethers.ZeroAddress);
    await registry.list(listing(b, "one"));
    expect(await registry.marketByName("one")).to.equal(b);
    await expect(registry.list(listing(c, "one"))).to.be.revertedWithCustomError(registry, "NameTaken");
  });

  it("bounds a listing", async () => {
    const { registry, users, a, listing } = await loadFixture(setUp);
    await expect(registry.list(listing(users[0], "one"))).to.be.revertedWithCustomError(registry, "InvalidAddress");
    const parts = Array(17).fill({ role: "part", location: a });
    for (const refused of [listing(a, ""), listing(a, "x".repeat(65)), listing(a, "one", { parts })])
      await expect(registry.list(refused)).to.be.revertedWithCustomError(registry, "OutOfBounds");
  });

  it("keeps one service for each role, and at most 64", async () => {
    const { registry, users, a, b } = await loadFixture(setUp);
    await registry.setService("router", a);
    await registry.setService("prices", a);
    await expect(registry.setService("router", b)).to.emit(registry, "ServiceSet").withArgs("router", b);
    expect((await registry.services()).map(({ role, location }) => [role, location])).to.deep.equal([
      ["router", b.target],
      ["prices", a.target],
    ]);
    await expect(registry.connect(users[0]).setService("router", a)).to.be.revertedWithCustomError(
      registry,
      "Unauthorized",
    );
    await expect(registry.setService("router", users[0])).to.be.revertedWithCustomError(registry, "InvalidAddress");
    for (let index = 2; index < 64; index++) await registry.setService(`role ${index}`, a);
    await expect(registry.setService("one more", a))
      .to.be.revertedWithCustomError(registry, "OutOfBounds")
      .withArgs("services", 65, anyValue, 64);
  });

  it("answers many reads in one call, and never passes a lack of gas off as a refusal", async () => {
    const { registry, a } = await loadFixture(setUp);
    const reads = [a.interface.encodeFunctionData("decimals"), "0x12345678"].map((data) => ({ target: a, data }));
    expect(
      (await registry.readAll(reads)).map(({ success, data }) => [success, BigInt(`${data}0`) / 16n]),
    ).to.deep.equal([
      [true, 18n],
      [false, 0n],
    ]);
    // A write in a static call uses up all the gas that it is given.
    const greedy = { target: a, data: a.interface.encodeFunctionData("mint", [a.target, 1]) };
    await expect(registry.readAll([reads[0], greedy]))
      .to.be.revertedWithCustomError(registry, "BatchTooLarge")
      .withArgs(1);
  });
});
