import type { AddressLike } from "ethers";
import { ethers } from "hardhat";
import { ALL, type Signer } from "./core";

/** Signs an ERC-2612 permit for a token whose domain is its name and version "1". */
export async function signPermit(
  token: AddressLike,
  owner: Signer,
  spender: AddressLike,
  value: bigint,
  deadline = ALL,
) {
  const contract = await ethers.getContractAt("TestToken", await ethers.resolveAddress(token));
  const domain = {
    name: await contract.name(),
    version: "1",
    chainId: (await ethers.provider.getNetwork()).chainId,
    verifyingContract: await contract.getAddress(),
  };
  const types = {
    Permit: [
      { name: "owner", type: "address" },
      { name: "spender", type: "address" },
      { name: "value", type: "uint256" },
      { name: "nonce", type: "uint256" },
      { name: "deadline", type: "uint256" },
    ],
  };
  const nonce = await contract.nonces(owner);
  const message = { owner: owner.address, spender: await ethers.resolveAddress(spender), value, nonce, deadline };
  const { v, r, s } = ethers.Signature.from(await owner.signTypedData(domain, types, message));
  return { deadline, v, r, s };
}
