import { readFileSync } from "node:fs";
import { expect } from "chai";
import { DAY, warp } from "../support/clock";
import { shellFor } from "../support/command";
import { ROLES, SWITCHES } from "../support/core";
import { everything, EXAMPLE, toured } from "../support/deployment";
import { ethers, loadFixture, network, upgrades } from "../support/hardhat";
import { deploySafe } from "../support/safe";

async function governed() {
  const safe = await deploySafe((await ethers.getSigners())[19]);
  const file = EXAMPLE.replace("admin: operator", `admin: ${safe.address}`)
    .replace("guardian: operator", "guardian: signer 11")
    .replace("delay: 0 days", "delay: 2 days");
  const local = await toured(file);
  // The tour minted as the Safe. From here on only its owners' signatures move it.
  await network.provider.send("hardhat_stopImpersonatingAccount", [safe.address]);
  return { safe, file, local };
}

async function setUp() {
  const world = await loadFixture(governed);
  return { ...world, ...(await shellFor(world.local, world.file)) };
}

describe("Governing through a 2-of-3 Safe with a delay of two days", () => {
  it("upgrades every upgradeable contract on day 2 and not before, with all positions unchanged", async () => {
    const { safe, local, shell, folder } = await setUp();
    const { usance, record } = local;
    const standing = Object.values(record.steps)
      .filter(({ address, build }) => address && !build)
      .map(({ address }) => address!);
    const candidates = new Set([
      ...standing,
      ...usance.markets.flatMap(({ address, parts }) => [address, ...Object.values(parts)]),
    ]);
    const beacons = Object.values(record.steps).filter(({ contract }) => contract === "Beacon");
    const code = async () =>
      (
        await Promise.all([
          ...[...candidates].map((address) => upgrades.erc1967.getImplementationAddress(address).catch(() => "")),
          ...beacons.map(({ address }) => upgrades.beacon.getImplementationAddress(address!)),
        ])
      ).filter(Boolean);
    const oldCode = await code();
    // The registry, each type's factory, each market with its parts, and the beacons.
    const factories = Object.entries(usance.chain.services).filter(([role]) => role.endsWith("Factory"));
    const pooled = usance.markets.flatMap(({ address, parts }) => [address, ...Object.values(parts)]);
    const expected = new Set([local.registry, ...factories.map(([, address]) => address), ...pooled]);
    expected.delete(usance.chain.services.prices);
    expect(oldCode).to.have.length(expected.size + beacons.length);
    expect(await shell.ok("upgrade")).to.include("Nothing to do");

    expect(await shell.ok("upgrade --all")).to.include("safe-upgrade-schedule.json");
    const [schedule, execute] = ["schedule", "execute"].map((stage) => folder.file(`safe-upgrade-${stage}.json`));
    expect(JSON.parse(readFileSync(schedule, "utf8"))).to.include({ version: "1.0", chainId: "31337" });
    await expect(safe.runBatch(schedule, 1)).to.be.revertedWith("GS020");
    await expect(safe.runBatch(execute)).to.be.revertedWith("GS013");
    await safe.runBatch(schedule);

    await warp(DAY);
    await expect(safe.runBatch(execute)).to.be.revertedWith("GS013");
    expect(await shell.fails(5, "upgrade --all")).to.include("delay runs until");
    expect(await shell.fails(1, "verify")).to.include("retired code");

    await warp(DAY);
    const before = await everything(local);
    expect(await shell.ok("upgrade")).to.include("safe-upgrade-execute.json");
    await safe.runBatch(execute);
    expect(await everything(local)).to.deep.equal(before);
    expect((await code()).filter((address) => oldCode.includes(address))).to.deep.equal([]);
    await shell.ok("verify");
    expect(await shell.ok("upgrade")).to.include("Nothing to do");
  });

  it("deploys only the code that has changed, and refuses code that does not fit the storage", async () => {
    const { local, shell, folder } = await setUp();
    const record = structuredClone(local.record);
    const layouts = folder.layouts();
    // As if an earlier build had been deployed: first one whose pair had its first two fields the other way round.
    const earlier = ethers.id("an earlier build");
    const layout = structuredClone(layouts[record.steps["Pair#LendingPairImplementation"].build!]!);
    record.steps["Pair#LendingPairImplementation"].build = earlier;
    folder.write(record);
    const swapped = structuredClone(layout);
    const [first, second] = swapped.namespaces!["erc7201:usance.Pair"];
    [first.label, second.label] = [second.label, first.label];
    folder.replace("layouts.json", { ...layouts, [earlier]: swapped });
    const block = await ethers.provider.getBlockNumber();
    expect(await shell.fails(1, "upgrade")).to.include("The new LendingPair does not fit the storage of usdc-w");
    expect(await ethers.provider.getBlockNumber()).to.equal(block);

    // Then one that only lacked the last field.
    layout.namespaces!["erc7201:usance.Pair"].pop();
    folder.replace("layouts.json", { ...layouts, [earlier]: layout });
    const out = await shell.ok("upgrade");
    expect(out).to.include("New code: LendingPair.");
    expect(out.match(/^Upgrade .*/gm)).to.have.members([
      "Upgrade usdc-weth",
      "Upgrade usdc-wbtc-term",
      "Upgrade new markets of PairFactory",
    ]);
  });

  it("applies changed settings, and hands over to another admin", async () => {
    const { safe, file, local, shell, folder } = await setUp();
    const changed = file
      .replace("protocolFee: 10%", "protocolFee: 15%")
      .replace("treasury: operator", "treasury: signer 12")
      .replace(`admin: ${safe.address}`, "admin: signer 13");
    shell.write("usance.yaml", changed);
    expect(await shell.ok("apply")).to.include("Change markets.usdc-weth.protocolFee from 10000 to 15000");
    await safe.runBatch(folder.file("safe-apply-schedule.json"));
    await warp(2 * DAY);
    await safe.runBatch(folder.file("safe-apply-execute.json"));
    await shell.ok("verify");

    // The new admin has a key, so the same command sends.
    shell.write("usance.yaml", changed.replace("protocolFee: 15%", "protocolFee: 5%"));
    expect(await shell.ok("apply")).to.include("Scheduled for");
    await shell.fails(5, "apply");
    await warp(2 * DAY);
    expect(await shell.ok("apply")).to.include("The changes are made.");
    expect((await local.usance.market("usdc-weth").read()).facts).to.deep.include(["Protocol fee", "5% of interest"]);
  });

  it("lets the guardian pause at once, and do nothing else", async () => {
    const { safe, local, shell, folder, rpc } = await setUp();
    const paused = async () =>
      (await local.usance.status()).markets.filter((market) => market.paused.newRisk).map(({ name }) => name);
    expect(await shell.fails(1, "pause senior --as 0")).to.include("This needs the key of the guardian");
    // It needs no history, which a node may have dropped.
    rpc.rule = (method) => method === "eth_getLogs" && { error: "pruned history unavailable" };
    await shell.ok("pause senior");
    rpc.rule = undefined;
    expect(await paused()).to.deep.equal(["senior"]);
    await shell.ok("pause --all --switch both");
    expect(await paused()).to.have.length(local.usance.markets.length);

    const guardian = (await ethers.getSigners())[11];
    const pair = await ethers.getContractAt("LendingPair", local.record.markets["usdc-weth"].address, guardian);
    const authority = await ethers.getContractAt("Authority", await pair.authority(), guardian);
    for (const call of [
      await pair.unpause.populateTransaction(SWITCHES.newRisk),
      await pair.setProtocolFee.populateTransaction(0),
      await pair.upgradeToAndCall.populateTransaction(
        await upgrades.erc1967.getImplementationAddress(pair.target as string),
        "0x",
      ),
      await authority.grantRole.populateTransaction(ROLES.admin, guardian, 0),
    ]) {
      for (const attempt of [
        () => guardian.sendTransaction(call),
        () => authority.schedule(call.to, call.data, 0),
        () => authority.execute(call.to, call.data),
      ])
        await expect(attempt()).to.be.rejectedWith("Unauthorized");
    }

    await shell.ok("unpause --all");
    await safe.runBatch(folder.file("safe-unpause-schedule.json"));
    await warp(2 * DAY);
    await safe.runBatch(folder.file("safe-unpause-execute.json"));
    expect(await paused()).to.deep.equal([]);
  });
});
