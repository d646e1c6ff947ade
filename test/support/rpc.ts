import { once } from "node:events";
import http from "node:http";
import type { AddressInfo } from "node:net";

type Upstream = (method: string, params: unknown[]) => Promise<unknown>;

/** What a bad server does with one request. "lose the answer" passes the request on first. */
export type Fault = "drop" | "lose the answer" | "hang" | "rate limit" | { delay: number } | { error: string };
type Rule = (method: string, params: never[]) => Fault | undefined | false | void;

/** Listens on a free loopback port, without keeping the process alive. */
export async function serve(
  handler: (request: http.IncomingMessage, body: string, response: http.ServerResponse) => unknown,
) {
  const server = http.createServer(async (request, response) => {
    let body = "";
    for await (const chunk of request) body += chunk;
    await handler(request, body, response);
  });
  server.on("connection", (socket) => socket.unref());
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** Passes requests on to the RPC server at `url`. */
export const forwardTo =
  (url: string): Upstream =>
  async (method, params) => {
    const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method, params });
    const reply = await fetch(url, { method: "POST", body, headers: { "content-type": "application/json" } });
    const { result, error } = (await reply.json()) as { result?: unknown; error?: object };
    return error ? Promise.reject(error) : result;
  };

/** An RPC server in front of a chain. It counts requests, and `rule` makes it misbehave. */
export async function startRpc(upstream: Upstream) {
  const rpc = { url: "", requests: [] as string[], rule: undefined as Rule | undefined };
  rpc.url = await serve(async (request, body, response) => {
    const headers = {
      "access-control-allow-origin": "*",
      "access-control-allow-headers": "*",
      "content-type": "application/json",
    };
    if (request.method === "OPTIONS") return response.writeHead(204, headers).end();
    const { id, method, params = [] } = JSON.parse(body);
    rpc.requests.push(method);
    const fault = rpc.rule?.(method, params) || {};
    const reply = (content: object) =>
      response.writeHead(200, headers).end(JSON.stringify({ jsonrpc: "2.0", id, ...content }));

    if (fault === "hang") return;
    if (fault === "drop") return request.socket.destroy();
    if (fault === "rate limit") return response.writeHead(429, headers).end("Too many requests");
    const { delay, error } = fault as { delay?: number; error?: string };
    if (error) return reply({ error: { code: -32_005, message: error } });
    if (delay) await new Promise((wake) => setTimeout(wake, delay));
    const content = await upstream(method, params).then(
      (result) => ({ result: result ?? null }),
      ({ code = -32_000, message, data }) => ({ error: { code, message, data } }),
    );
    return fault === "lose the answer" ? request.socket.destroy() : reply(content);
  });
  return rpc;
}

/** Drops, delays, refuses or loses the answer to about one request in seven, the same ones in each run. */
export function unreliable(): Rule {
  let count = 0;
  const faults: Record<number, Fault> = { 3: "drop", 11: { delay: 150 }, 17: "lose the answer", 24: "rate limit" };
  return () => faults[count++ % 29];
}
