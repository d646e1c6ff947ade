import { readFileSync } from "node:fs";
import multiSendBuild from "@safe-global/safe-contracts/build/artifacts/contracts/libraries/MultiSendCallOnly.sol/MultiSendCallOnly.json";
import proxyBuild from "@safe-global/safe-contracts/build/artifacts/contracts/proxies/SafeProxy.sol/SafeProxy.json";
import safeBuild from "@safe-global/safe-contracts/build/artifacts/contracts/Safe.sol/Safe.json";
import { concat, Contract, ContractFactory, dataLength, id, solidityPacked, Wallet, ZeroAddress } from "ethers";
import type { Signer } from "./core";

const DELEGATE_CALL = 1;

/** The published Safe 1.4.1 bytecode, with three owners of whom two must sign. */
export async function deploySafe(payer: Signer) {
  const deploy = ({ abi, bytecode }, ...args: unknown[]) => new ContractFactory(abi, bytecode, payer).deploy(...args);
  const owners = ["a", "b", "c"]
    .map((seed) => new Wallet(id(seed)))
    .sort((a, b) => Number(BigInt(a.address) - BigInt(b.address)));
  const multiSend = (await deploy(multiSendBuild)) as Contract;
  const safe = new Contract(
    await (await deploy(proxyBuild, await deploy(safeBuild))).getAddress(),
    safeBuild.abi,
    payer,
  );
  await safe.setup(owners, 2, ZeroAddress, "0x", ZeroAddress, ZeroAddress, 0, ZeroAddress);

  /** Runs a Transaction Builder file as the Safe's app does: all its calls in one transaction. */
  async function runBatch(file: string, signers = 2) {
    const calls = JSON.parse(readFileSync(file, "utf8")).transactions.map(({ to, value, data }) =>
      solidityPacked(["uint8", "address", "uint256", "uint256", "bytes"], [0, to, value, dataLength(data), data]),
    );
    const data = multiSend.interface.encodeFunctionData("multiSend", [concat(calls)]);
    const transaction = [multiSend, 0, data, DELEGATE_CALL, 0, 0, 0, ZeroAddress, ZeroAddress];
    const hash = await safe.getTransactionHash(...transaction, await safe.nonce());
    const signatures = owners.slice(0, signers).map(({ signingKey }) => signingKey.sign(hash).serialized);
    return safe.execTransaction(...transaction, concat(signatures));
  }
  return { address: safe.target as string, runBatch };
}
