import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { ethers } from "../support/hardhat";

const FOLDER = path.join(__dirname, "../../contracts");

const erc7201 = (id: string) =>
  ethers.toBeHex(BigInt(ethers.keccak256(ethers.toBeHex(BigInt(ethers.id(id)) - 1n, 32))) & ~0xffn, 32);

describe("Storage", () => {
  it("keeps each namespace once, at the slot that ERC-7201 gives it", () => {
    const sources = readdirSync(FOLDER, { recursive: true, encoding: "utf8" })
      .filter((file) => file.endsWith(".sol"))
      .map((file) => ({ market: file.split(path.sep)[0], text: readFileSync(path.join(FOLDER, file), "utf8") }));
    const namespaces = sources.flatMap(({ market, text }) =>
      [...text.matchAll(/@custom:storage-location erc7201:(\S+)/g)].map(([, id]) => ({ market, id })),
    );
    expect(new Set(namespaces.map(({ id }) => id)).size)
      .to.equal(namespaces.length)
      .and.be.above(8);
    for (const { market, id } of namespaces) {
      const used = sources.some((source) => source.market === market && source.text.includes(erc7201(id)));
      expect(used, `the slot of ${id}`).to.equal(true);
    }
  });
});
