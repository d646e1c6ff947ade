import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { launch, Shell } from "../support/command";

const ROOT = path.join(__dirname, "../..");
const page = (name: string) => readFileSync(path.join(ROOT, name), "utf8");
const blocks = (name: string, language: string) =>
  [...page(name).matchAll(new RegExp(`\`\`\`${language}\n([^]+?)\`\`\``, "g"))].map(([, code]) => code);

describe("The docs", () => {
  it("link only to files that exist", () => {
    const pages = readdirSync(path.join(ROOT, "docs"), { recursive: true, encoding: "utf8" }).map(
      (name) => `docs/${name}`,
    );
    for (const name of ["README.md", "CONTRIBUTING.md", ...pages.filter((each) => each.endsWith(".md"))]) {
      for (const [, link] of page(name).matchAll(/\]\(([^)#:]+)(?:#[^)]*)?\)/g))
        expect(existsSync(path.join(ROOT, path.dirname(name), link)), `${link} in ${name}`).to.equal(true);
    }
  });

  describe("have examples that run", () => {
    const shell = new Shell();
    let dev: Awaited<ReturnType<Shell["dev"]>>;
    before(async () => void (dev = await shell.dev()));
    after(() => dev.stop());

    it("on the SDK's page, as one program that imports the package", async () => {
      mkdirSync(path.join(shell.folder, "node_modules"));
      symlinkSync(ROOT, path.join(shell.folder, "node_modules/usance"));
      symlinkSync(path.join(ROOT, "node_modules/ethers"), path.join(shell.folder, "node_modules/ethers"));
      shell.write("example.mjs", blocks("docs/sdk.md", "js").join("\n"));
      const env = { RPC_URL: dev.url, REGISTRY: dev.registry };
      const { code, out, err } = await launch(process.execPath, ["example.mjs"], { cwd: shell.folder, env }).ended;
      expect(code, err).to.equal(0);
      // A comment after a `console.log` is what it prints.
      const promised = [...page("docs/sdk.md").matchAll(/console\.log\(.*\); \/\/ (.*)/g)].map(([, text]) => text);
      expect(promised).to.have.length.above(2);
      for (const text of promised) expect(out).to.include(text);
    });

    for (const name of ["docs/commands.md", "docs/keeper.md"]) {
      it(`in ${name}`, async () => {
        const lines = blocks(name, "sh").flatMap((code) => code.trim().split("\n"));
        expect(lines).to.not.deep.equal([]);
        for (const line of lines) await shell.ok(line.replace(/^usance |\s+#.*/g, ""));
      });
    }
  });
});
