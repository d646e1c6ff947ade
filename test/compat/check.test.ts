import { cpSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { Command } from "commander";
import { Interface } from "ethers";
import { layoutOf, PACKAGE_ROOT } from "../../deploy/artifacts";
import { abiFacts } from "../../scripts/compat/abis";
import { commandFacts } from "../../scripts/compat/commands";
import { exportFacts } from "../../scripts/compat/exports";
import { lostFacts } from "../../scripts/compat/facts";
import { brokenLayouts } from "../../scripts/compat/storage";
import { launch, Shell } from "../support/command";

describe("The compatibility check", () => {
  it("passes a new function or event, and fails one that is gone or changed", () => {
    const [pay, paid] = [
      "function pay(uint256 amount) payable returns (uint256 shares)",
      "event Paid(address indexed by)",
    ];
    const facts = (...items: string[]) => abiFacts({ Pool: JSON.parse(new Interface(items).formatJson()) });
    const lost = (...items: string[]) => lostFacts(facts(pay, paid), facts(...items));
    expect(lost(paid, "function pay()", "event Left()", pay)).to.deep.equal([]);
    expect(lost(paid)).to.deep.equal([`Pool has lost or changed: ${pay}`]);
    for (const [from, to] of [
      ["uint256 amount", "uint128 amount"],
      [" payable", ""],
      ["shares", "assets"],
      [" indexed", ""],
    ])
      expect(lost(pay.replace(from, to), paid.replace(from, to)), from).to.have.length(1);
    expect(lostFacts(facts(pay), {})).to.deep.equal(["Pool is gone."]);
  });

  it("passes storage that grows at its end, and fails a field that is gone, moved or resized", () => {
    const built = { LendingPair: layoutOf("LendingPair")! };
    function edited(edit: (fields, types) => unknown) {
      const layout = structuredClone(built.LendingPair);
      edit(layout.namespaces!["erc7201:usance.Pair"], layout.types);
      return { LendingPair: layout };
    }
    const shorter = edited((fields) => fields.pop());
    expect(brokenLayouts(shorter, built)).to.deep.equal([]);
    expect(brokenLayouts(built, shorter).join()).to.include("Deleted");
    expect(
      brokenLayouts(
        built,
        edited((fields) => fields.reverse()),
      ),
    ).to.have.length(1);
    expect(
      brokenLayouts(
        built,
        edited((fields) => (fields[0].type = "t_bool")),
      ),
    ).to.have.length(1);
    expect(brokenLayouts(built, {})).to.deep.equal(["LendingPair is gone."]);
  });

  it("passes a new export, member or option, and fails what would break a caller", () => {
    const source = `
      export interface Options { url: string; retries?: number }
      export const LIMIT = 5;
      export class Client { private key = ""; read(id: bigint): Promise<{ debt: bigint }> { throw id; } }
      export function connect(options: Options, name?: string): Client { throw [options, name]; }`;
    const additions = [
      ["export const", "export const MORE = 1; export const"],
      ["retries?: number", "retries?: number; timeout?: number"],
      ["name?: string", "name?: string, more?: number"],
      ["debt: bigint", "debt: bigint; rate: bigint"],
      ["id: bigint", "id: bigint | number"],
      ["private key", "private secret"],
    ];
    const breaks = [
      ["export const", "const"],
      ["LIMIT = 5", "LIMIT = 6"],
      ["retries?: number", "retries: number"],
      ["url: string", "url: string; key: string"],
      ["name?: string", "name: string"],
      ["debt: bigint", "debt: number"],
      ["debt: bigint", "debt?: bigint"],
      ["read(", "load("],
    ];
    // One program holds all versions, as each takes a second to start.
    const shell = new Shell();
    const versions = [["", ""], ...additions, ...breaks].map(([from, to], index) => {
      shell.write(`v${index}.ts`, source.replace(from, to));
      return [`v${index}`, path.join(shell.folder, `v${index}.ts`)];
    });
    const all = Object.entries(exportFacts(Object.fromEntries(versions)));
    const [first, ...later] = versions.map(([entry]) =>
      Object.fromEntries(
        all
          .filter(([subject]) => subject.endsWith(` ${entry}`))
          .map(([subject, facts]) => [subject.split(" ")[0], facts]),
      ),
    );
    const passes = later.map((facts) => lostFacts(first, facts).length === 0);
    expect(passes).to.deep.equal([...additions.map(() => true), ...breaks.map(() => false)]);
  });

  it("passes a new command or flag, and fails one that is gone, changed or newly needed", () => {
    function facts({
      name = "pay",
      args = "<market> <amount>",
      flag = "-a, --as <n>",
      more = (pay: Command) => pay,
    } = {}) {
      const program = new Command("usance");
      more(program.command(name).arguments(args).option(flag));
      return commandFacts(program);
    }
    const lost = (change) => lostFacts(facts(), facts(change));
    expect(lost({ more: (pay) => pay.option("--json").argument("[note]").parent.command("new") })).to.deep.equal([]);
    expect(lost({ name: "repay" })).to.deep.equal(["usance pay is gone."]);
    expect(lost({ flag: "--as <n>" })).to.deep.equal(["usance pay has lost or changed: -a <value>"]);
    for (const change of [
      { flag: "-a, --as" },
      { args: "<amount> <market>" },
      { args: "<market> <amount> <receiver>" },
      { more: (pay) => pay.requiredOption("--to <account>") },
    ])
      expect(lost(change)).to.not.deep.equal([]);
  });

  it("fails as a command, names each break, and records nothing over one", async () => {
    const shell = new Shell();
    cpSync(path.join(PACKAGE_ROOT, "scripts/compat/snapshot"), shell.folder, { recursive: true });
    const read = (part: string) => readFileSync(path.join(shell.folder, `${part}.json`), "utf8");
    shell.write("abis.json", read("abis").replace("function borrowAsset(", "function borrowMore("));
    shell.write("storage.json", read("storage").replaceAll('"label": "accruedAt"', '"label": "bookedAt"'));
    shell.write("exports.json", read("exports").replace('"connect of', '"open of'));
    shell.write("commands.json", read("commands").replace('"--dry-run"', '"--pretend"'));
    const args = [
      "-r",
      "ts-node/register/transpile-only",
      "scripts/compat/index.ts",
      "--update",
      "--snapshot",
      shell.folder,
    ];
    const { code, err } = await launch(process.execPath, args, { cwd: PACKAGE_ROOT }).ended;
    expect(code).to.equal(1);
    for (const lost of ["borrowMore", "bookedAt", "open of usance is gone", "--pretend"]) expect(err).to.include(lost);
    expect(read("abis")).to.include("borrowMore");
  });
});
