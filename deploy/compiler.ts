/** The one set of compiler settings: what is tested is what is deployed, and what an explorer is told. */
export const COMPILER = {
  version: "0.8.39",
  longVersion: "0.8.39+commit.ce47f2c8",
  settings: { evmVersion: "cancun", optimizer: { enabled: true, runs: 200 } },
};
