import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { expect } from "chai";
import fc from "fast-check";
import { describeDeployment, normalise } from "../../deploy/file/describe";
import { decodeText } from "../../deploy/file/load";
import { FileError } from "../../deploy/file/problems";
import { readDeployment } from "../../deploy/file/read";
import { EXAMPLE, fileWith, problemsOf, readFile } from "../support/deployment";
import { fuzzing } from "../support/invariants";

const ADDRESS = "0x70997970C51812dc3A010C7d01b50e0d17dc79C8";
const normalised = (text: string) => normalise(readFile(text));

function edited(from: string, to: string) {
  expect(EXAMPLE).to.include(from);
  return EXAMPLE.replace(from, () => to);
}

describe("The deployment file", () => {
  it("reads the example into exact settings", () => {
    const { markets, tokens, governance } = JSON.parse(normalised(EXAMPLE));
    expect(markets["usdc-weth"]).to.deep.include({
      borrowLtv: "725000000000000000",
      borrowCap: { amount: "10000000", token: "USDC" },
    });
    expect(markets["usdc-wbtc-term"]).to.include({ term: 15_552_000, borrowLtv: "700000000000000000" });
    expect(tokens.REWARD.sandbox).to.deep.equal({ decimals: 18, price: "50000000" });
    expect(governance).to.include({ admin: "signer 0", delay: 0 });
    expect(describeDeployment(readFile(EXAMPLE))).to.include("Lends USDC against WETH, up to 72.5% of its value.");
  });

  for (const [from, to] of [
    ["72.5%", "7250 bps"],
    ["72.5%", '"72.50 %"'],
    ["10,000,000 USDC", "10000000 usdc"],
    ["10,000,000 USDC", "10_000_000.00 USDC"],
    ["180 days", "25 weeks 5 days"],
    ["maxLtv: 75%", "MAX_LTV: 75%"],
    ["type: pair", "type: Pair"],
    ["admin: operator", "admin: signer 0"],
    ["price: $2,000", "price: 2000 USD"],
  ]) {
    it(`takes ${to} for ${from}`, () => expect(normalised(edited(from, to))).to.equal(normalised(EXAMPLE)));
  }

  it("takes any usual encoding and line end", () => {
    const utf16 = Buffer.from(`\ufeff${EXAMPLE}`, "utf16le");
    for (const bytes of [
      Buffer.from(`\ufeff${EXAMPLE.replaceAll("\n", "\r\n")}`),
      Buffer.from(EXAMPLE.replaceAll("\n", "\r")),
      Buffer.from(`# café\n${EXAMPLE}`, "latin1"),
      Buffer.from(`\`\`\`yaml\n${EXAMPLE}\`\`\`\n`),
      utf16,
      Buffer.from(utf16).swap16(),
    ])
      expect(normalised(decodeText(bytes))).to.equal(normalised(EXAMPLE));
  });

  it("reads a name in Windows-1252, and does not guess at another code page", () => {
    const named = (bytes: string) => decodeText(Buffer.from(edited("Usance sandbox", bytes), "latin1"));
    expect(readFile(named("Cr\xe9dit \x80")).name).to.equal("Crédit €");
    expect(readFile(named("Cr\xc3\xa9dit\n# \xff")).name).to.equal("Crédit");
    expect(problemsOf(named("\xc1\xe0\xed\xea")).join()).to.include("Save the file as UTF-8");
  });

  it("takes an address without quotes, in one letter case or with its checksum", () => {
    for (const typed of [ADDRESS, ADDRESS.toLowerCase()])
      expect(readFile(edited("treasury: operator", `treasury: ${typed}`)).governance.treasury).to.equal(ADDRESS);
  });

  for (const [from, to, problem] of [
    ["maxLtv: 75%", "maxLtv: 0.75", 'maxLtv: "0.75" could mean 0.75% or 75%. Write it with % or bps.'],
    ["minDebt: 100 USDC", "minDebt: 1.000 USDC", 'minDebt: "1.000"'],
    ["minDebt: 100 USDC", "minDebt: 0.1234567 USDC", "too many decimals: USDC has 6"],
    ["minDebt: 100 USDC", "minDebt: 100 WETH", "is not an amount of USDC"],
    ["minDebt: 100 USDC", "minDebt: 100", "names no token"],
    ["term: 180 days", "maturity: 03/04/2027", "may have the day or the month first"],
    ["term: 180 days", "term: 6 months", "Months differ in length"],
    ["treasury: operator", `treasury: ${ADDRESS.replace("C5", "c5")}`, "checksum"],
    ["protocolFee: 10%", "protocolFe: 10%", "Did you mean protocolFee?"],
    ["protocolFee: 10%", "protocolFee: 10%\n    protocolFee: 10%", "This key is on line"],
    ["liquidationFee: 10%", "liquidationFee: 40%", "makes the loan worse"],
    ["collateral: WETH", "collateral: DAI", "is not among the file's tokens"],
  ]) {
    it(`refuses ${to.replace(/\s+/g, " ")}`, () => {
      const problems = problemsOf(edited(from, to));
      expect(problems).to.have.length(1);
      expect(problems[0]).to.include(problem);
    });
  }

  it("lists all problems at once, each with file, line and key, and keeps typed text harmless", () => {
    const text = edited("maxLtv: 75%", "maxLtv: 75").replace("delay: 0 days", 'delay: "\\e[2Jsoon"');
    const lineOf = (part: string) => text.split("\n").findIndex((line) => line.includes(part)) + 1;
    expect(() => readFile(text))
      .to.throw(FileError)
      .with.property("message")
      .that.includes(`test.yaml:${lineOf("delay:")}: governance.delay: `)
      .and.includes(`test.yaml:${lineOf("maxLtv: 75")}: markets.usdc-weth.maxLtv: `)
      .and.includes("2 problems in all.")
      .and.not.includes("\u001b");
  });

  it("takes 500 markets and 1 MB, and no more", () => {
    const pair = "{type: pair, asset: USDC, collateral: WETH, maxLtv: 5%, liquidationFee: 1%, rate: {model: variable}}";
    const withPairs = (count: number) => fileWith(Array.from({ length: count }, (_, i) => `p${i}: ${pair}`).join("\n"));
    expect(readFile(withPairs(500)).markets).to.have.length(500);
    expect(problemsOf(withPairs(501)).join()).to.include("at most 500");

    const folder = mkdtempSync(path.join(os.tmpdir(), "usance-file-"));
    const file = path.join(folder, "large.yaml");
    writeFileSync(file, `${EXAMPLE}#`.padEnd(2 ** 20, "x"));
    expect(readDeployment(file).name).to.equal("Usance sandbox");
    writeFileSync(file, `${EXAMPLE}#`.padEnd(2 ** 20 + 1, "x"));
    expect(() => readDeployment(file)).to.throw(FileError, "larger than 1 MB");
    rmSync(folder, { recursive: true });
    expect(() => readDeployment(file)).to.throw(FileError, "There is no such file");
  });

  it("refuses an alias bomb, and endless nesting", () => {
    const levels = Array.from({ length: 30 }, (_, i) => `l${i + 1}: &l${i + 1} [${Array(9).fill(`*l${i}`).join()}]`);
    expect(problemsOf(["l0: &l0 x", ...levels].join("\n")).join()).to.include("too many values");
    expect(problemsOf(`a: ${"[".repeat(100_000)}`).join()).to.include("nested too deeply");
  });

  it("gives any damaged file a reading or a clear refusal", () => {
    const scrap = fc.oneof(
      fc.string({ unit: "binary", maxLength: 6 }),
      fc.constantFrom(
        "\n",
        ": ",
        "- ",
        "&a ",
        "*a",
        "[",
        "{",
        '"',
        "<<: ",
        "!!",
        "__proto__",
        "0",
        "9".repeat(90),
        "%",
        "",
      ),
    );
    const damage = fc.array(fc.tuple(fc.nat(EXAMPLE.length), fc.nat(12), scrap), { minLength: 1, maxLength: 3 });
    fc.assert(
      fc.property(damage, (edits) => {
        const text = edits.reduce((all, [at, cut, put]) => all.slice(0, at) + put + all.slice(at + cut), EXAMPLE);
        // Anything but a `FileError` is thrown on.
        if (problemsOf(text).length === 0) expect(describeDeployment(readFile(text))).to.include("Governance");
      }),
      fuzzing(400),
    );
  });
});
