import { FetchRequest, type JsonRpcPayload, JsonRpcProvider, type JsonRpcResult } from "ethers";
import { InputError } from "../errors/errors";
import { DEFAULT_PATIENCE, type Patience, retry } from "./retry";

// The SDK batches reads itself and pins them to a block, so ethers' batches and cache only add ways to fail.
export const PROVIDER_OPTIONS = { batchMaxCount: 1, cacheTimeout: -1, staticNetwork: true };

/** ethers decodes text in JavaScript, which takes seconds and hundreds of megabytes for a long list of logs. */
class HttpProvider extends JsonRpcProvider {
  override async _send(payload: JsonRpcPayload | JsonRpcPayload[]): Promise<JsonRpcResult[]> {
    const request = this._getConnection();
    request.body = new TextEncoder().encode(JSON.stringify(payload));
    request.setHeader("content-type", "application/json");
    const response = await request.send();
    response.assertOk();
    return [JSON.parse(new TextDecoder().decode(response.body ?? undefined)) as JsonRpcResult | JsonRpcResult[]].flat();
  }
}

/** An ethers provider for an RPC URL. It fails with a clear error if nothing answers there. */
export async function rpcProvider(url: string, patience: Partial<Patience> = {}): Promise<JsonRpcProvider> {
  const settings = { ...DEFAULT_PATIENCE, ...patience };
  // The URL may hold a key, so no message repeats it.
  if (!/^https?:\/\/[^\s/]/i.test(url) || !URL.canParse(url))
    throw new InputError("The RPC URL is not a web address.", "Start it with http:// or https://.");
  const request = new FetchRequest(url);
  request.timeout = settings.timeout;
  // Rate limits are waited out in one place, `retry`.
  request.retryFunc = () => Promise.resolve(false);
  // Given a network, ethers does not look for one in a loop that never gives up.
  const probe = new HttpProvider(request, 1, PROVIDER_OPTIONS);
  const chainId = await retry(settings, () => probe.send("eth_chainId", []) as Promise<string>).finally(() =>
    probe.destroy(),
  );
  return new HttpProvider(request, BigInt(chainId), PROVIDER_OPTIONS);
}
