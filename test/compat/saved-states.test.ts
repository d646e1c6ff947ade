import { cpSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { JsonRpcSigner, type TransactionRequest } from "ethers";
import { RecordFolder } from "../../deploy/live/folder";
import { IMPLEMENTATION_SLOT } from "../../deploy/live/pointers";
import { figuresOf, readState, SAVED_STATES, savedStates } from "../../scripts/compat/saved-state";
import { connect } from "../../src/sdk";
import { allMarkets, fundUsers } from "../support/all-markets";
import { startAnvil } from "../support/anvil";
import { Shell } from "../support/command";
import { windDown } from "../support/wind-down";

for (const name of savedStates()) {
  describe(`The chain that was saved as "${name}"`, () => {
    const { chain, figures } = readState(path.join(SAVED_STATES, name));
    const shell = new Shell();
    let anvil: Awaited<ReturnType<typeof startAnvil>>;

    before(async () => {
      cpSync(path.join(SAVED_STATES, name), shell.folder, { recursive: true });
      const header = { config: { chainId: 31_337 }, gasLimit: "0x1000000", difficulty: "0x0" };
      shell.write("genesis.json", JSON.stringify({ ...header, ...chain }));
      anvil = await startAnvil("--init", path.join(shell.folder, "genesis.json"));
      await anvil.provider.send("anvil_setBlockTimestampInterval", [0]);
    });
    after(() => anvil.stop());

    it("upgrades to this build with every position unchanged, and lets everybody repay and leave", async () => {
      const { provider, url, mined } = anvil;
      class WaitingSigner extends JsonRpcSigner {
        override async sendUncheckedTransaction(request: TransactionRequest) {
          const hash = await super.sendUncheckedTransaction(request);
          await mined(hash);
          return hash;
        }
      }
      const folder = new RecordFolder(path.join(shell.folder, "deployments/31337"));
      await shell.ok(`upgrade --all --rpc ${url}`);
      expect(await shell.ok(`upgrade --rpc ${url}`)).to.include("every contract runs this build's code");
      const record = folder.read()!;
      const usance = await connect(record, provider);

      // No proxy or beacon is left on code that the saved chain had.
      const old = (word: string) => `0x${word.slice(-40)}` in chain.alloc;
      const proxies = Object.entries(chain.alloc).filter(([, { storage }]) => IMPLEMENTATION_SLOT in storage);
      expect(proxies).to.have.length.above(Object.keys(record.markets).length);
      for (const [address] of proxies)
        expect(old(await provider.getStorage(address, IMPLEMENTATION_SLOT)), address).to.equal(false);
      for (const [step, { contract, build, address }] of Object.entries(record.steps))
        if (contract === "Beacon" && build)
          expect(old(await provider.call({ to: address, data: "0x5c60da1b" })), step).to.equal(false);

      const people = (await provider.listAccounts()).map(({ address }) => new WaitingSigner(provider, address));
      const accounts = people.map(({ address }) => address);
      expect(await figuresOf(usance, accounts)).to.deep.equal(figures);
      const open = accounts.flatMap((account) => figures[account].map((line) => line.split(",")[0]));
      expect([...new Set(open)]).to.have.members(Object.keys(record.markets));

      const all = await allMarkets(usance, people);
      await fundUsers(all);
      await windDown(all, async (seconds) =>
        provider.send("evm_mine", [(await usance.chain.snapshot()).time + seconds]),
      );
      const left = Object.values(await figuresOf(usance, accounts)).flat();
      expect(left.filter((line) => /(lent|owed|posted|earned) [1-9]/.test(line))).to.deep.equal([]);
    });
  });
}
