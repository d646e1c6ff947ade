// A running `usance dev` leaves a note in the user's state folder, by which the other commands find it from anywhere.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { isAlive } from "../../deploy/live/folder";

export interface Running {
  pid: number;
  url: string;
  cwd: string;
  /** Its deployment file, and the names that it gives to accounts. */
  file: string;
  accounts: Record<string, string>;
  startedAt: number;
  /** Holds this note and the deployment's record. */
  folder: string;
}

const NOTE = "running.json";

const home = (): string =>
  process.env.USANCE_HOME ?? path.join(process.env.XDG_STATE_HOME ?? path.join(os.homedir(), ".local/state"), "usance");

/** Leaves the note until this process ends, and returns its folder. */
export function announce(details: Pick<Running, "url" | "file" | "accounts">): string {
  const folder = path.join(home(), `dev-${process.pid}`);
  mkdirSync(folder, { recursive: true });
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
  const note: Running = { ...details, pid: process.pid, cwd: process.cwd(), startedAt: Date.now(), folder };
  writeFileSync(path.join(folder, NOTE), JSON.stringify(note));
  return folder;
}

/** The chain at `url`. Without one: the newest that was started in this folder, or else the newest. */
export function findRunning(url?: string): Running | undefined {
  const notes = (existsSync(home()) ? readdirSync(home()) : []).flatMap((name) => {
    try {
      const note = JSON.parse(readFileSync(path.join(home(), name, NOTE), "utf8")) as Running;
      return isAlive(note.pid) ? [note] : [];
    } catch {
      return [];
    }
  });
  const spelled = url?.replace("//localhost", "//127.0.0.1").replace(/\/$/, "");
  const matches = notes
    .filter((note) => url === undefined || note.url === spelled)
    .sort((a, b) => b.startedAt - a.startedAt);
  return matches.find(({ cwd }) => cwd === process.cwd()) ?? matches[0];
}
