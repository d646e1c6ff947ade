// Runs the built `usance` command as a user would, in a folder and with a state folder of its own.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { expect } from "chai";
import { RecordFolder } from "../../deploy/live/folder";
import type { LocalDeployment } from "../../deploy/local";
import { network } from "./hardhat";
import { startRpc } from "./rpc";

const BIN = path.join(__dirname, "../../bin/usance.js");
const children = new Set<ChildProcess>();
const folders: string[] = [];

process.once("exit", () => {
  for (const child of children) child.kill("SIGKILL");
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
});

/** Starts a program, and collects what it prints. It does not outlive the tests. */
export function launch(program: string, args: string[], options: { cwd?: string; env?: object; input?: string } = {}) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(USANCE_|HARDHAT_)|_RPC_URL$|_API_KEY$|^http_proxy$/.test(name),
  );
  const child = spawn(program, args, { cwd: options.cwd, env: { ...Object.fromEntries(inherited), ...options.env } });
  children.add(child);
  const printed = { out: "", err: "" };
  child.stdout.on("data", (text) => (printed.out += text));
  child.stderr.on("data", (text) => (printed.err += text));
  child.stdin.on("error", () => {}).end(options.input ?? "");
  const ended = once(child, "close").then(
    ([code]) => (children.delete(child), { code: code as number | null, ...printed }),
  );

  /** Waits until the program has printed this. */
  async function prints(pattern: RegExp) {
    for (;;) {
      const match = pattern.exec(printed.out + printed.err);
      if (match) return match;
      if (!children.has(child)) throw new Error(`It ended without printing ${pattern}:\n${printed.out}${printed.err}`);
      await new Promise((wake) => setTimeout(wake, 25));
    }
  }
  const stop = (signal: NodeJS.Signals = "SIGINT") => (child.kill(signal), ended);
  return { ended, printed, prints, stop };
}

export class Shell {
  readonly folder = mkdtempSync(path.join(os.tmpdir(), "usance-test-"));

  constructor(readonly env: Record<string, string> = {}) {
    folders.push(this.folder);
  }

  write(name: string, text: string) {
    writeFileSync(path.join(this.folder, name), text);
  }

  /** Words are split at spaces. Give a list for one that holds a space. */
  start(line: string | string[], { env = {}, input = "" } = {}) {
    const all = { USANCE_HOME: path.join(this.folder, "state"), ...this.env, ...env };
    const args = typeof line === "string" ? line.split(" ") : line;
    return launch(process.execPath, [BIN, ...args], { cwd: this.folder, env: all, input });
  }

  run(line: string | string[], options = {}) {
    return this.start(line, options).ended;
  }

  /** Runs a command that must succeed, and returns its standard output. */
  async ok(line: string | string[], options = {}) {
    const { code, out, err } = await this.run(line, options);
    expect(code, `usance ${line}\n${out}${err}`).to.equal(0);
    return out;
  }

  /** Runs a command that must end with `code`, and returns all that it printed. */
  async fails(code: number, line: string | string[], options = {}) {
    const result = await this.run(line, options);
    expect(result.code, `usance ${line}\n${result.out}${result.err}`).to.equal(code);
    expect(result.err).to.not.match(/\n\s+at |Unexpected error/);
    return result.out + result.err;
  }

  async json(line: string) {
    return JSON.parse(await this.ok(`${line} --json`));
  }

  /** Starts `usance dev` on free ports, and waits until it is up. */
  async dev(flags = "") {
    const running = this.start(`dev --port 0 --app-port 0 ${flags}`.trim());
    await running.prints(/Ctrl-C/);
    const [app, url, registry] = ["App", "RPC URL", "Registry"].map(
      (label) => new RegExp(`${label} +(\\S+)`).exec(running.printed.out)![1],
    );
    return { ...running, app, url, registry };
  }
}

/** A shell whose commands reach a deployment on the tests' own chain, where the clock stands still. */
export async function shellFor(local: LocalDeployment, file?: string) {
  const rpc = await startRpc((method, params) => network.provider.request({ method, params }));
  const shell = new Shell({ USANCE_RPC_URL: rpc.url });
  const folder = new RecordFolder(path.join(shell.folder, "deployments/31337"));
  folder.write(local.record);
  folder.addLayouts(local.layouts());
  if (file !== undefined) shell.write("usance.yaml", file);
  return { shell, rpc, folder };
}
