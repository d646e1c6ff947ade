import { type BaseContract, Contract, type ContractRunner, Interface, type InterfaceAbi } from "ethers";

const interfaces = new WeakMap<object, Interface>();

/** Parses an ABI once, however many contracts share it. */
export function interfaceOf(abi: readonly unknown[]): Interface {
  const parsed = interfaces.get(abi) ?? new Interface(abi as InterfaceAbi);
  interfaces.set(abi, parsed);
  return parsed;
}

/** A contract under its TypeChain type, without the bytecode that TypeChain's factories would bring. */
export function contractAt<C extends BaseContract>(
  abi: readonly unknown[],
  address: string,
  runner: ContractRunner | null,
): C {
  return new Contract(address, interfaceOf(abi), runner) as unknown as C;
}
