import { appendFileSync, existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import type { StorageLayout } from "@openzeppelin/upgrades-core";
import { UsanceError } from "../../src/sdk/errors/errors";
import { type DeploymentRecord, parseRecord, type Step } from "../../src/sdk/record";

/** A signed transaction, noted before it went out, with what its step will be once it is mined. */
export interface Sent extends Step {
  step: string;
  signed: string;
}

export function isAlive(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** The files of `deployments/CHAIN_ID`. A process that is killed at any point leaves each of them readable. */
export class RecordFolder {
  constructor(readonly path: string) {}

  read(): DeploymentRecord | undefined {
    const text = this.text("deployment.json");
    return text === undefined ? undefined : parseRecord(text, this.file("deployment.json"));
  }

  write(record: DeploymentRecord): void {
    this.replace("deployment.json", record);
  }

  /** The storage layout of each build that was deployed here. */
  layouts(): Record<string, StorageLayout | undefined> {
    try {
      return JSON.parse(this.text("layouts.json") ?? "{}") as Record<string, StorageLayout>;
    } catch {
      throw new UsanceError(`${this.file("layouts.json")} is not valid JSON. Restore it from version control.`);
    }
  }

  addLayouts(layouts: Record<string, StorageLayout | undefined>): void {
    this.replace("layouts.json", { ...layouts, ...this.layouts() });
  }

  noteSent(sent: Sent): void {
    appendFileSync(this.file("sent.jsonl"), `\n${JSON.stringify(sent)}`, { flush: true });
  }

  sent(): Sent[] {
    return (this.text("sent.jsonl") ?? "").split("\n").flatMap((line) => {
      try {
        return [JSON.parse(line) as Sent];
      } catch {
        // A line that was cut short belongs to a transaction that never went out.
        return [];
      }
    });
  }

  forgetSent(): void {
    rmSync(this.file("sent.jsonl"), { force: true });
  }

  /** Keeps a second run out until this process ends. */
  lock(): void {
    const holder = Number(this.text("lock"));
    if (holder !== process.pid && isAlive(holder))
      throw new UsanceError(
        `Process ${holder} is working on ${this.path}. Wait for it, or delete ${this.file("lock")}.`,
      );
    mkdirSync(this.path, { recursive: true });
    writeFileSync(this.file("lock"), String(process.pid));
    process.once("exit", () => rmSync(this.file("lock"), { force: true }));
  }

  /** Writes a JSON file whole or not at all, and returns its path. */
  replace(name: string, content: unknown): string {
    mkdirSync(this.path, { recursive: true });
    writeFileSync(this.file(`${name}.new`), `${JSON.stringify(content, null, 2)}\n`, { flush: true });
    renameSync(this.file(`${name}.new`), this.file(name));
    return this.file(name);
  }

  file(name: string): string {
    return path.join(this.path, name);
  }

  private text(name: string): string | undefined {
    return existsSync(this.file(name)) ? readFileSync(this.file(name), "utf8") : undefined;
  }
}
