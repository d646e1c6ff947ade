export interface Network {
  chainId: number;
  title: string;
}

/** The testnets that the tools know by name. */
export const NETWORKS: Readonly<Record<string, Network>> = {
  sepolia: { chainId: 11_155_111, title: "Sepolia" },
  "base-sepolia": { chainId: 84_532, title: "Base Sepolia" },
  "arbitrum-sepolia": { chainId: 421_614, title: "Arbitrum Sepolia" },
};

/** Hardhat's and anvil's chains, on which the accounts of `SANDBOX_MNEMONIC` are funded. */
export const isLocalChain = (chainId: number): boolean => chainId === 31_337 || chainId === 1_337;

export const SANDBOX_MNEMONIC = "test test test test test test test test test test test junk";

export const knownNetwork = (chainId: number): Network | undefined =>
  Object.values(NETWORKS).find((network) => network.chainId === chainId);

export const networkTitle = (chainId: number): string =>
  knownNetwork(chainId)?.title ?? (isLocalChain(chainId) ? "the local chain" : `chain ${chainId}`);
