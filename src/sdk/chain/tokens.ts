import { AbiCoder, dataLength, toUtf8String, Utf8ErrorFuncs } from "ethers";
import { ConnectionError, InputError } from "../errors/errors";
import { plainText } from "../text";
import { shortAddress, type Token } from "../units";
import type { Batcher } from "./batcher";

const SYMBOL = "0x95d89b41";
export const DECIMALS = "0x313ce567";
const MAX_SYMBOL = 40;

/** Old tokens give their symbol as 32 bytes instead of a string. */
function decodeSymbol(data: string): string {
  const bytes = dataLength(data) === 32 ? data : (AbiCoder.defaultAbiCoder().decode(["bytes"], data)[0] as string);
  return toUtf8String(bytes, Utf8ErrorFuncs.replace).replace(/\0+$/, "");
}

/** A token's symbol and decimals. One without a readable symbol goes by its address. */
export async function readToken(batcher: Batcher, address: string): Promise<Token> {
  const [symbol, decimals] = await Promise.all([
    batcher
      .call({ to: address, data: SYMBOL })
      .then(decodeSymbol)
      .catch((error: unknown) => {
        if (error instanceof ConnectionError) throw error;
        return "";
      }),
    batcher.call({ to: address, data: DECIMALS }),
  ]);
  if (dataLength(decimals) < 32)
    throw new InputError(`There is no token at ${address}.`, "Check the address and the network.");
  return {
    address,
    symbol: plainText(symbol.slice(0, MAX_SYMBOL)) || shortAddress(address),
    decimals: Number(decimals),
  };
}
