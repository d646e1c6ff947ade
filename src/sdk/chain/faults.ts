import { isHexString } from "ethers";

/** An error and all that providers and wallets nest inside it. */
function* layers(error: unknown, depth = 0): Generator<Record<string, unknown>> {
  if (typeof error !== "object" || error === null || depth > 5) return;
  const layer = error as Record<string, unknown>;
  yield layer;
  for (const key of ["error", "info", "data", "cause", "originalError"]) yield* layers(layer[key], depth + 1);
}

/** The messages of an error's layers, outermost first. */
function messages(error: unknown): string[] {
  return [...layers(error)]
    .map((layer) => layer.shortMessage ?? layer.message)
    .filter((text) => typeof text === "string");
}

const says = (error: unknown, pattern: RegExp): boolean =>
  // ethers calls every failed eth_call "missing revert data", whatever the server said.
  messages(error).some((message) => message !== "missing revert data" && pattern.test(message));

/** What the server itself said, without the URL and the request, which may hold a key. */
export function reasonOf(error: unknown): string {
  return (messages(error).at(-1) ?? "no reason given").replace(/\b(https?|wss?):\/\/\S+/g, "the server").slice(0, 200);
}

/** The data with which a call reverted, or undefined when it failed for another reason. */
export function revertDataOf(error: unknown): string | undefined {
  for (const { data } of layers(error)) if (isHexString(data) && data !== "0x") return data;
  return says(error, /revert|invalid opcode/i) ? "0x" : undefined;
}

/** The request asked for too much at once, and a smaller one may work. */
export function isTooLarge(error: unknown): boolean {
  if (says(error, /rate.?limit|too many requests/i)) return false;
  return says(error, /out of gas|gas limit|gas cap|too (large|big|wide)|\brange\b|more than \d|response size|\b413\b/i);
}

export function isUnsupported(error: unknown): boolean {
  return [...layers(error)].some(({ code }) => code === -32_601);
}

export function isDeclined(error: unknown): boolean {
  return [...layers(error)].some(({ code }) => code === "ACTION_REJECTED" || code === 4001);
}

export function lacksGasMoney(error: unknown): boolean {
  return says(error, /insufficient funds|enough funds/i);
}
