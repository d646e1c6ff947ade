import { expect } from "chai";
import type { FunctionFragment, InterfaceAbi } from "ethers";
import { readArtifact } from "../../deploy/artifacts";
import type { LocalDeployment } from "../../deploy/local";
import { decodeError } from "../../src/sdk/errors/explain";
import { revertDataOf } from "../../src/sdk/chain/faults";
import { DAY, now, warp } from "../support/clock";
import { ALL } from "../support/core";
import { toured } from "../support/deployment";
import { ethers, loadFixture } from "../support/hardhat";
import { contractsOf, sampleCall } from "../support/walk";
import { OPEN_TO_ANYONE } from "./open-to-anyone";

const NOT_ALLOWED =
  /Unauthorized|ERC721InsufficientApproval|ERC721InvalidApprover|NotAnUnderwriter|InvalidInitialization/;
const example = () => toured();

const writers = (name: string) =>
  new ethers.Interface(readArtifact(name).abi as InterfaceAbi).fragments.filter(
    (fragment): fragment is FunctionFragment =>
      fragment.type === "function" && !(fragment as FunctionFragment).constant,
  );

/** The custom error with which a call reverts, or "" for any other end. */
const refusalOf = (from: string, to: string, data: string) =>
  ethers.provider.call({ from, to, data }).then(
    () => "",
    (error) => decodeError(revertDataOf(error) ?? "0x")?.name ?? "",
  );

/** For the functions that look at their arguments or at a state before they look at the caller. */
async function arrange(local: LocalDeployment) {
  const as = async (index: number) => local.usance.as(await local.signer(`signer ${index}`));
  const lines = (await as(15)).market("lines", "line");
  const [{ line: proposed, proposal }] = (await lines.readAccount(local.accounts[6])).proposals;
  await lines.actions.openLine.send({ term: DAY, secured: true });
  const ended = (await lines.read()).lines.at(-1)!.address;
  await lines.actions.cancel.send({ line: ended });

  const { actions } = (await as(2)).market("growth", "firstloss");
  await actions.draft.send(await actions.draft.parse({ application: "3", amount: "1,000", rate: "10%", term: "30d" }));
  await actions.lock.send({ application: 3n });
  await warp(3 * DAY);
  await actions.offer.send({ application: 3n });

  const onAuthority = { data: ethers.id("setTreasury(address)").slice(0, 10) };
  const sale = { data: ethers.AbiCoder.defaultAbiCoder().encode(["address", "address[]"], [ended, []]) };
  const onProposal = { at: proposed, number: proposal.number };
  return {
    "Authority.schedule": onAuthority,
    "Authority.execute": onAuthority,
    "LendingPair.withdrawFees": { shares: ALL },
    "PairLiquidator.onPairLiquidation": sale,
    "LoanLiquidator.onLiquidation": sale,
    "LineFactory.rolloverSecuredLine": { oldLine: ended },
    "LineOfCredit.extendDeadline": { newDeadline: (await now()) + 500 * DAY },
    "LineOfCredit.revokeConsent": onProposal,
    "LineOfCredit.declineProposal": onProposal,
    "LineOfCredit.sweep": { at: ended },
    "LineOfCredit.releaseSpigot": { at: ended },
  };
}

describe("Every function that writes", () => {
  it("refuses a stranger, unless the table says that anyone may call it", async () => {
    const local = await loadFixture(example);
    const stranger = local.accounts[18];
    const circumstances = await arrange(local);
    const open: Record<string, string[]> = {};
    for (const { name, address, samples } of await contractsOf(local)) {
      const names = new Set<string>();
      for (const fragment of writers(name)) {
        const { at = address, ...special } = circumstances[`${name}.${fragment.name}`] ?? {};
        const refusal = await refusalOf(stranger, at, sampleCall(fragment, { ...samples, ...special }));
        if (!NOT_ALLOWED.test(refusal)) names.add(fragment.name);
      }
      open[name] = [...names].sort();
    }
    const table = Object.entries(OPEN_TO_ANYONE).map(([name, functions]) => [
      name,
      functions.split(/\s+/).filter(Boolean).sort(),
    ]);
    expect(open).to.deep.equal(Object.fromEntries(table));
  });

  it("initialises no implementation, and no proxy twice", async () => {
    const local = await loadFixture(example);
    const deployed = Object.values(local.record.steps).filter(
      ({ build, contract }) => build && !contract!.startsWith("Uniswap"),
    );
    const all = [
      ...deployed.map(({ contract, address }) => ({ name: contract!, address: address!, samples: {} })),
      ...(await contractsOf(local)),
    ];
    const tried = new Set<string>();
    for (const { name, address, samples } of all) {
      // A linked library is no proxy's code, and refuses every direct call that writes.
      const initialize =
        readArtifact(name).abi.some((item) => item.name === "initialize") &&
        writers(name).find((each) => each.name === "initialize");
      if (!initialize) continue;
      const data = sampleCall(initialize, { address: local.registry, ...samples });
      expect(await refusalOf(local.accounts[0], address, data), `${name} at ${address}`).to.equal(
        "InvalidInitialization",
      );
      tried.add(address);
    }
    const implementations = Object.entries(local.record.steps).filter(([id]) =>
      /(?<!LoanBook|CreditLine)Implementation$/.test(id),
    );
    expect([...tried]).to.include.members(implementations.map(([, { address }]) => address));
    expect(tried.size, "each of them, and a proxy of each").to.equal(2 * implementations.length);
  });
});
