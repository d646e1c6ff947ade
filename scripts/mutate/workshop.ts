import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import type { BuildInfo, CompilerOutput, CompilerOutputContract } from "hardhat/types";
import solc from "solc";
import { COMPILER } from "../../deploy/compiler";
import { sourcesOf } from "../../deploy/sources";
import { copyProject, HARDHAT } from "../project-copy";
import type { Mutant } from "./mutants";

const TEST_TIME = 15 * 60_000;

interface Built {
  source: string;
  name: string;
  /** The byte ranges of each source file that its code comes from. */
  ranges: Map<string, [number, number][]>;
}

const readJson = <T>(file: string): T => JSON.parse(readFileSync(file, "utf8")) as T;

function rangesOf({ evm }: CompilerOutputContract, files: Map<number, string>): Built["ranges"] {
  const ranges: Built["ranges"] = new Map();
  let [start, length, file] = [0, 0, -1];
  for (const entry of `${evm.bytecode.sourceMap};${evm.deployedBytecode.sourceMap}`.split(";")) {
    const [s, l, f] = entry.split(":");
    [start, length, file] = [s ? Number(s) : start, l ? Number(l) : length, f ? Number(f) : file];
    const name = files.get(file) ?? "";
    if (!ranges.has(name)) ranges.set(name, []);
    if (s || l || f) ranges.get(name)?.push([start, start + length]);
  }
  return ranges;
}

/** A copy of the project in which mutants are compiled and tested, so that a stopped run leaves the checkout whole. */
export class Workshop {
  readonly root = copyProject("artifacts");
  /** What the last failing test printed. */
  lastFailure = "";
  private readonly built: Built[] = [];

  constructor() {
    const artifacts = path.join(this.root, "artifacts");
    const infos = new Map<string, BuildInfo>();
    for (const file of readdirSync(artifacts, { recursive: true, encoding: "utf8" })) {
      if (!file.startsWith("contracts") || !file.endsWith(".dbg.json")) continue;
      const info = path.basename(readJson<{ buildInfo: string }>(path.join(artifacts, file)).buildInfo);
      if (!infos.has(info)) infos.set(info, readJson<BuildInfo>(path.join(artifacts, "build-info", info)));
      const { sources, contracts } = (infos.get(info) as BuildInfo).output;
      const [source, name] = [path.dirname(file).replaceAll(path.sep, "/"), path.basename(file, ".dbg.json")];
      const files = new Map(Object.entries(sources).map(([each, { id }]) => [id, each]));
      const contract = contracts[source]?.[name];
      if (contract) this.built.push({ source, name, ranges: rangesOf(contract, files) });
    }
  }

  /** The contracts whose code holds the mutant's function. */
  affected({ file, within: [from, to] }: Pick<Mutant, "file" | "within">): Built[] {
    return this.built.filter(({ ranges }) => ranges.get(file)?.some(([start, end]) => start >= from && end <= to));
  }

  /**
   * Compiles `targets` with the mutant, and runs the tests up to the first failure.
   * @returns The test that failed, "" if none did, or undefined for a mutant that is no valid or deployable code.
   */
  try({ file, range, replacement }: Mutant, targets: readonly Built[], tests: readonly string[]): string | undefined {
    const artifactOf = ({ source, name }: Built): string => path.join(this.root, "artifacts", source, `${name}.json`);
    const input = sourcesOf([...new Set(targets.map(({ source }) => source))], this.root);
    const text = input.sources[file]?.content ?? "";
    input.sources[file] = { content: text.slice(0, range[0]) + replacement + text.slice(range[1]) };
    // Hardhat names a custom error only for code that it finds in a build-info file, which needs all of these.
    const outputSelection: Record<string, Record<string, string[]>> = {
      "*": { "": ["ast"], "*": ["abi", "evm.methodIdentifiers"] },
    };
    for (const { source, name } of targets)
      (outputSelection[source] ??= {})[name] = ["evm.bytecode", "evm.deployedBytecode"];
    const request = { ...input, settings: { ...input.settings, outputSelection } };
    const compiler = solc as { compile(input: string): string };
    const output = JSON.parse(compiler.compile(JSON.stringify(request))) as CompilerOutput & {
      errors?: { severity: string; errorCode: string }[];
    };
    // 5574 is the warning about the size limit.
    if (output.errors?.some(({ severity, errorCode }) => severity === "error" || errorCode === "5574"))
      return undefined;

    const nothing = { object: "", opcodes: "", sourceMap: "", linkReferences: {} };
    for (const { evm } of Object.values(output.contracts).flatMap((contracts) => Object.values(contracts)))
      if (!("bytecode" in (evm as object))) Object.assign(evm, { bytecode: nothing, deployedBytecode: nothing });
    const info = path.join(this.root, "artifacts/build-info/mutant.json");
    const heading = {
      _format: "hh-sol-build-info-1",
      id: "mutant",
      solcVersion: COMPILER.version,
      solcLongVersion: COMPILER.longVersion,
    };
    writeFileSync(info, JSON.stringify({ ...heading, input: request, output }));

    const originals = targets.map((target) => [artifactOf(target), readFileSync(artifactOf(target), "utf8")] as const);
    for (const target of targets) {
      const { bytecode, deployedBytecode } = (output.contracts[target.source]?.[target.name] as CompilerOutputContract)
        .evm;
      const code = {
        bytecode: `0x${bytecode.object}`,
        deployedBytecode: `0x${deployedBytecode.object}`,
        linkReferences: bytecode.linkReferences,
        deployedLinkReferences: deployedBytecode.linkReferences,
      };
      writeFileSync(artifactOf(target), JSON.stringify({ ...readJson<object>(artifactOf(target)), ...code }));
    }
    try {
      return this.firstFailure(tests);
    } finally {
      for (const [artifact, content] of originals) writeFileSync(artifact, content);
    }
  }

  /** The test files at these paths, each a file or a folder. */
  tests(places: readonly string[]): string[] {
    return places
      .filter((place) => existsSync(path.join(this.root, place)))
      .flatMap((place) =>
        place.endsWith(".ts") ? place : readdirSync(path.join(this.root, place)).map((file) => `${place}/${file}`),
      );
  }

  close(): void {
    rmSync(this.root, { recursive: true, force: true });
  }

  private firstFailure(tests: readonly string[]): string {
    const args = [HARDHAT, "test", "--no-compile", "--bail", "scripts/mutate/no-layout-checks.ts", ...tests];
    const { status, stdout, stderr } = spawnSync(process.execPath, args, {
      cwd: this.root,
      encoding: "utf8",
      timeout: TEST_TIME,
      env: { ...process.env, NO_COLOR: "1" },
    });
    if (status === 0) return "";
    const failed = /^\s+1\) (.+)$/m.exec(stdout)?.[1];
    if (failed === undefined) throw new Error(`The tests did not run to a verdict.\n${stderr}`);
    this.lastFailure = stdout.slice(stdout.lastIndexOf("  1) "));
    return failed;
  }
}
