import { readdirSync, readFileSync } from "node:fs";
import http from "node:http";
import path from "node:path";
import { PACKAGE_ROOT } from "../../deploy/artifacts";
import type { AppConfig } from "../sdk/app-config";
import type { Chain } from "../sdk/chain/chain";
import { listen, LOOPBACK, parsePort } from "./ports";

export const APP_FOLDER = path.join(PACKAGE_ROOT, "dist/app");
export const CONFIG_FILE = "config.json";

const USUAL_PORT = 5173;
const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".css": "text/css",
  ".json": "application/json",
  ".svg": "image/svg+xml",
};

export const appConfig = (
  name: string,
  chainId: number,
  { registry, firstBlock }: Chain,
  rpcUrl: string,
  accounts?: AppConfig["accounts"],
): AppConfig => ({ name, chainId, registry, firstBlock, rpcUrl, accounts });

/** Serves the built app on loopback, and returns its URL. Without a port it takes the usual one, or any free one. */
export async function serveApp(
  config: () => AppConfig | undefined,
  port: string | undefined,
  flag: string,
): Promise<string> {
  const names = readdirSync(APP_FOLDER, { recursive: true, encoding: "utf8" }).filter(
    (name) => path.extname(name) in TYPES,
  );
  const files = new Map(
    names.map((name) => [`/${name.replaceAll(path.sep, "/")}`, readFileSync(path.join(APP_FOLDER, name))]),
  );

  const server = http.createServer(({ url = "/", headers }, response) => {
    const name = url.replace(/\?.*/, "").replace(/^\/$/, "/index.html");
    const body = name === `/${CONFIG_FILE}` ? JSON.stringify(config()) : files.get(name);
    // The RPC URL may hold a key, which a page that points its own name at this machine must not read.
    if (!/^(localhost|127\.0\.0\.1)(:\d+)?$/.test(headers.host ?? "")) response.writeHead(403).end();
    else if (body === undefined) response.writeHead(404).end();
    else
      response
        .writeHead(200, {
          "content-type": TYPES[path.extname(name)],
          "cache-control": "no-cache",
          "x-frame-options": "DENY",
        })
        .end(body);
  });
  const bound =
    port === undefined
      ? await listen(server, USUAL_PORT, flag).catch(() => listen(server, 0, flag))
      : await listen(server, parsePort(port), flag);
  return `http://${LOOPBACK}:${bound}/`;
}
