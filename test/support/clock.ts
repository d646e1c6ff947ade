// Importing this stops the chain's clock: each transaction lands at the time of the block before it, unless a test
// moves the time. So a view and the call after it see the same second, and interest comes out exact.
import { network } from "hardhat";

export const HOUR = 3_600;
export const DAY = 86_400;
export const YEAR = 365 * DAY;

const provider = network.provider;
const request = provider.request.bind(provider);
let nextTimeIsSet = false;

export async function now() {
  const block = (await request({ method: "eth_getBlockByNumber", params: ["latest", false] })) as { timestamp: string };
  return Number(block.timestamp);
}

provider.request = async (call) => {
  const mines = ["eth_sendTransaction", "eth_sendRawTransaction"].includes(call.method);
  if (mines && !nextTimeIsSet) await request({ method: "evm_setNextBlockTimestamp", params: [await now()] });
  if (mines || ["evm_mine", "hardhat_mine", "evm_revert"].includes(call.method)) nextTimeIsSet = false;
  if (call.method === "evm_setNextBlockTimestamp") nextTimeIsSet = true;
  return request(call);
};
provider.send = (method, params) => provider.request({ method, params });

/** Mines an empty block at `time`. */
export async function warpTo(time: number | bigint) {
  await provider.send("evm_mine", [Number(time)]);
}

export async function warp(seconds: number | bigint) {
  await warpTo((await now()) + Number(seconds));
}
