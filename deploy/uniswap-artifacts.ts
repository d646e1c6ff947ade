import factory from "@uniswap/v2-core/build/UniswapV2Factory.json";
import router from "@uniswap/v2-periphery/build/UniswapV2Router02.json";
import type { Artifact } from "@nomicfoundation/ignition-core";

function artifact(contractName: string, build: { abi: unknown[]; bytecode: string }): Artifact {
  return { contractName, sourceName: "", abi: build.abi, bytecode: `0x${build.bytecode}`, linkReferences: {} };
}

/** Uniswap V2's published bytecode, for the sandbox and the tests. */
export const UNISWAP_FACTORY: Artifact = artifact("UniswapV2Factory", factory);
export const UNISWAP_ROUTER: Artifact = artifact("UniswapV2Router02", router);
