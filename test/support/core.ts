import "./clock";
import { setBalance } from "@nomicfoundation/hardhat-network-helpers";
import type { HardhatEthersSigner } from "@nomicfoundation/hardhat-ethers/signers";
import type { AddressLike, BaseContract, ContractTransactionResponse } from "ethers";
import { ethers } from "hardhat";
import type { Authority, Registry, TestToken } from "../../src/sdk/generated/typechain";
import { ROLES } from "../../src/sdk/roles";

export { ROLES, SWITCHES } from "../../src/sdk/roles";
export type Signer = HardhatEthersSigner;
export const ALL = ethers.MaxUint256;
export const WAD = 10n ** 18n;
/** How ERC-7726 names the US dollar. It has 18 decimals. */
export const USD = ethers.toBeHex(840, 20);

/** Whole tokens in smallest units. */
export const units = (amount: number | string, decimals: number | bigint = 18) =>
  ethers.parseUnits(String(amount), decimals);

export interface Core {
  authority: Authority;
  registry: Registry;
  admin: Signer;
  guardian: Signer;
  treasury: Signer;
  /** Seventeen accounts with no role. */
  users: Signer[];
}

/** An authority whose admin has no delay, and an empty registry. The admin is the default signer. */
export async function deployCore(): Promise<Core> {
  const [admin, guardian, treasury, ...users] = await ethers.getSigners();
  const authority = await ethers.deployContract("Authority", [admin, treasury]);
  await authority.grantRole(ROLES.guardian, guardian, 0);
  const registry = await behindProxy(await ethers.deployContract("Registry", [authority]));
  return { authority, registry, admin, guardian, treasury, users };
}

/** Puts an implementation behind an `UpgradeableProxy`, and calls its `initialize` with `args`. */
export async function behindProxy<C extends BaseContract>(implementation: C, args: unknown[] = []) {
  const call = await implementation.getFunction("initialize").populateTransaction(...args);
  const proxy = await ethers.deployContract("UpgradeableProxy", [implementation, call.data]);
  return implementation.attach(await proxy.getAddress()) as C;
}

export const deployToken = (symbol: string, decimals = 18) => ethers.deployContract("TestToken", [symbol, decimals]);

export const deployOddToken = (symbol: string, decimals = 18) => ethers.deployContract("OddToken", [symbol, decimals]);

/** Mints `amount` to each account, and gives each spender an unlimited allowance from it. */
export async function fund(token: TestToken, accounts: Signer[], amount: bigint, spenders: AddressLike[] = []) {
  for (const account of accounts) {
    await token.mint(account, amount);
    for (const spender of spenders) await token.connect(account).approve(spender, ALL);
  }
}

/** The arguments of each event of that name that `contract` emitted in a transaction. */
export async function eventsOf(
  sent: ContractTransactionResponse | Promise<ContractTransactionResponse>,
  contract: BaseContract,
  name: string,
) {
  const receipt = await (await sent).wait();
  const address = await contract.getAddress();
  return receipt!.logs
    .filter((log) => log.address === address)
    .map((log) => contract.interface.parseLog(log))
    .filter((event) => event?.name === name)
    .map((event) => event!.args);
}

/** A signer for any address, such as a contract's, with coin for gas. */
export async function impersonate(account: AddressLike) {
  const address = await ethers.resolveAddress(account);
  await setBalance(address, units(100));
  return ethers.getImpersonatedSigner(address);
}
