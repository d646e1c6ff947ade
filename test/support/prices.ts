import type { AddressLike } from "ethers";
import { ethers } from "hardhat";
import type { SandboxFeed } from "../../src/sdk/generated/typechain";
import { HOUR } from "./clock";
import { type Core, units } from "./core";

/** How old an answer may be in the oracles made here. */
export const MAX_AGE = HOUR;

/** A feed with 8 decimals that the default signer owns. */
export async function deployFeed(dollars: number | string) {
  const [owner] = await ethers.getSigners();
  return ethers.deployContract("SandboxFeed", [8, units(dollars, 8), owner]);
}

export const setPrice = (feed: SandboxFeed, dollars: number | string) => feed.setAnswer(units(dollars, 8));

/** Without `quoteFeed`, `baseFeed` gives the price in the quote token itself. */
export const deployAdapter = (
  base: AddressLike,
  baseFeed: AddressLike,
  quote: AddressLike,
  quoteFeed: AddressLike = ethers.ZeroAddress,
) =>
  ethers.deployContract("ChainlinkAdapter", [
    { token: base, feed: baseFeed, maxAge: MAX_AGE },
    { token: quote, feed: quoteFeed, maxAge: MAX_AGE },
    ethers.ZeroAddress,
    0,
  ]);

export async function deployPriceRouter(core: Core, sources: [token: AddressLike, feed: AddressLike][]) {
  const router = await ethers.deployContract("PriceRouter", [core.authority, ethers.ZeroAddress, 0]);
  for (const [token, feed] of sources) await router.setFeed(token, feed, MAX_AGE);
  return router;
}
