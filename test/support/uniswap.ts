import { Contract, ContractFactory } from "ethers";
import { ethers } from "hardhat";
import { UNISWAP_FACTORY, UNISWAP_ROUTER } from "../../deploy/uniswap-artifacts";
import type { TestToken } from "../../src/sdk/generated/typechain";
import { type Core, ROLES } from "./core";

const POOL_ABI = [
  "function mint(address) returns (uint256)",
  "function sync()",
  "function getReserves() view returns (uint112, uint112, uint32)",
];

/** The real Uniswap V2 bytecode, with its router listed by the authority. */
export async function deployUniswap({ admin, authority }: Core) {
  const deploy = async ({ abi, bytecode }: typeof UNISWAP_FACTORY, ...args: unknown[]) =>
    (await new ContractFactory(abi, bytecode, admin).deploy(...args)) as Contract;
  const factory = await deploy(UNISWAP_FACTORY, admin);
  const router = await deploy(UNISWAP_ROUTER, factory, ethers.ZeroAddress);
  await authority.grantRole(ROLES.router, router, 0);

  /** Creates the pool of two tokens with these reserves. */
  async function addPool(tokenA: TestToken, amountA: bigint, tokenB: TestToken, amountB: bigint) {
    await factory.createPair(tokenA, tokenB);
    const pool = new Contract(await factory.getPair(tokenA, tokenB), POOL_ABI, admin);
    await tokenA.mint(pool, amountA);
    await tokenB.mint(pool, amountB);
    await pool.mint(admin);
    return pool;
  }
  return { factory, router, addPool };
}

/** What a constant-product pool with a 0.3% fee gives for `amountIn`. */
export const uniswapOut = (amountIn: bigint, reserveIn: bigint, reserveOut: bigint) =>
  (amountIn * 997n * reserveOut) / (reserveIn * 1000n + amountIn * 997n);
