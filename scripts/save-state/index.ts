// Deploys and tours the example on anvil, and saves the result for later builds to upgrade.
import { copyFileSync, existsSync } from "node:fs";
import path from "node:path";
import { gunzipSync } from "node:zlib";
import { Command } from "commander";
import { getBytes, toQuantity } from "ethers";
import { EXAMPLE_FILE } from "../../deploy/artifacts";
import { RecordFolder } from "../../deploy/live/folder";
import { deploySandbox } from "../../deploy/sandbox";
import { startAnvil } from "../../test/support/anvil";
import { figuresOf, SAVED_STATES, type SavedChain, writeState } from "../compat/saved-state";

interface Dump {
  accounts: Record<string, Omit<SavedChain["alloc"][string], "nonce"> & { nonce: number }>;
}

async function save(folder: string): Promise<void> {
  const { provider, mined, stop } = await startAnvil();
  try {
    await provider.send("anvil_setBlockTimestampInterval", [0]);
    // The tour expects a transaction to be mined by the time that it is sent.
    async function request({ method, params = [] }: { method: string; params?: unknown[] | object }): Promise<unknown> {
      const result: unknown = await provider.send(method, params);
      if (method === "eth_sendTransaction") await mined(result as string);
      return result;
    }
    const local = await deploySandbox({ request }, { tour: true });
    const figures = await figuresOf(local.usance, local.accounts);

    const packed = (await provider.send("anvil_dumpState", [])) as string;
    const { accounts } = JSON.parse(gunzipSync(getBytes(packed)).toString()) as Dump;
    const alloc = Object.entries(accounts).map(
      ([address, { nonce, balance, code, storage }]) =>
        [address, { nonce: toQuantity(nonce), balance, code, storage }] as const,
    );
    const { time } = await local.usance.chain.snapshot();

    const records = new RecordFolder(path.join(folder, "deployments", String(local.record.chainId)));
    records.write(local.record);
    records.addLayouts(local.layouts());
    copyFileSync(EXAMPLE_FILE, path.join(folder, "usance.yaml"));
    writeState(folder, { timestamp: toQuantity(time), alloc: Object.fromEntries(alloc) }, figures);
    console.log(`Saved ${alloc.length} accounts in ${folder}.`);
  } finally {
    await stop();
  }
}

const program: Command = new Command("npm run save-state --")
  .argument("<name>", "of the new folder in test/compat/states")
  .action(async (name: string) => {
    if (!/^\w[\w.-]*$/.test(name)) program.error("A name has letters, digits, dots and dashes.");
    if (existsSync(path.join(SAVED_STATES, name)))
      program.error(`The state "${name}" exists, and a saved state never changes.`);
    await save(path.join(SAVED_STATES, name));
  });
void program.parseAsync();
