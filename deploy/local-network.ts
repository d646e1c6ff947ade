import type { HardhatNetworkUserConfig } from "hardhat/types";

/** The chain of the tests, the benchmark and `usance dev`. */
export const LOCAL_NETWORK: HardhatNetworkUserConfig = {
  // The originals' gas was measured on this hardfork.
  hardfork: "prague",
  // The cap on one transaction that later hardforks bring (EIP-7825).
  blockGasLimit: 2 ** 24,
  // Otherwise every transaction would push the clock on by a second.
  allowBlocksWithSameTimestamp: true,
};
