import type { AddressLike } from "ethers";
import { ethers } from "hardhat";
import { type Core, eventsOf } from "./core";

export async function deployPlainVault(core: Core, asset: AddressLike, exitFee = 0n) {
  const implementation = await ethers.deployContract("PlainVault", [core.authority]);
  const [created] = await eventsOf(implementation.create(asset, exitFee), implementation, "Created");
  return ethers.getContractAt("PlainVault", created.vault);
}
