import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { expect } from "chai";
import type { Browser } from "playwright-core";
import { parse } from "yaml";
import type { LocalDeployment } from "../../../deploy/local";
import { launchBrowser, visit } from "../../support/browser";
import { DAY, warp } from "../../support/clock";
import { shellFor } from "../../support/command";
import { deployToken, units } from "../../support/core";
import { deployFile, EXAMPLE, fileWith, PLAIN_PAIR, toured, withExistingUsdc } from "../../support/deployment";
import { usdc } from "../../support/desk";
import { ethers, takeSnapshot } from "../../support/hardhat";
import { serve } from "../../support/rpc";

describe("The wallet app", () => {
  let browser: Browser;
  const visitors: Awaited<ReturnType<typeof visit>>[] = [];
  const servers: { stop(): unknown }[] = [];
  const tally = { passed: 0, failed: 0 };

  before(async () => void (browser = await launchBrowser()));
  after(async () => {
    await Promise.all([browser?.close(), ...servers.map((server) => server.stop())]);
  });
  before(function () {
    const total = (suite) => suite.tests.concat(suite.suites.flatMap(total));
    const tests = total(this.test!.parent);
    // Mocha prints its own summary first.
    process.once("exit", () => {
      for (const { state } of tests) tally[state === "passed" ? "passed" : "failed"]++;
      console.log(`${tally.passed} passed, ${tally.failed} failed`);
    });
  });
  afterEach(async () => {
    for (const visitor of visitors.splice(0)) await visitor.leave();
  });

  async function served(local: LocalDeployment) {
    const { shell, rpc } = await shellFor(local);
    const server = shell.start("app --port 0");
    servers.push(server);
    return { shell, rpc, url: (await server.prints(/The app is at (\S+)\s/))[1] };
  }
  async function open(url: string, options: Parameters<typeof visit>[2] = {}) {
    visitors.push(await visit(browser, url, options));
    return visitors.at(-1)!;
  }

  describe("on the example", () => {
    let local: LocalDeployment;
    let site: Awaited<ReturnType<typeof served>>;
    let start: Awaited<ReturnType<typeof takeSnapshot>>;
    let [ann, ben] = ["", ""];

    before(async () => {
      local = await toured();
      [ann, ben] = local.accounts.slice(12);
      for (const account of [ann, ben]) {
        await local.sandbox!.mint(local.record.tokens.USDC, account, usdc(100_000));
        await local.sandbox!.mint(local.record.tokens.WETH, account, units(10));
      }
      [site, start] = [await served(local), await takeSnapshot()];
    });
    beforeEach(async () => {
      site.rpc.rule = undefined;
      await start.restore();
    });

    const held = async (symbol: string, account = ann) =>
      (await ethers.getContractAt("SandboxToken", local.record.tokens[symbol])).balanceOf(account);
    async function inMarket(name: string, account = ann) {
      const visitor = await open(site.url, { account });
      await visitor.connect();
      await visitor.page.getByRole("link", { name, exact: true }).click();
      await visitor.settled();
      return visitor;
    }

    it("lists every market without a wallet, and offers no way to send", async () => {
      const { page, settled, go } = await open(site.url);
      await settled();
      expect(await page.locator("tbody th a").allInnerTexts()).to.have.members(Object.keys(local.record.markets));
      await go("market/senior");
      expect([
        await page.locator("button[type=submit]").count(),
        await page.locator(".history tbody tr").count(),
      ]).to.deep.equal([0, 10]);
    });

    it("pair: previews, borrows the most that it may, and repays", async () => {
      const { act, fill, submit, sees } = await inMarket("usdc-weth");
      await act("Borrow", "Add collateral", { amount: "1" });
      await fill("Borrow", "Borrow", { amount: "1.000" });
      await sees(/"1\.000"/);
      await fill("Borrow", "Borrow", { amount: "2,000" });
      await sees("You can borrow at most 1,450.00 USDC against 1 WETH. Add collateral or borrow less.");
      const form = await fill("Borrow", "Borrow", { amount: "1,000" });
      await form.getByText("1.50", { exact: true }).waitFor();
      await submit();
      expect([await held("USDC"), await held("WETH")]).to.deep.equal([usdc(101_000), units(9)]);
      await act("Borrow", "Borrow", { amount: "max" });
      expect(await held("USDC")).to.be.within(usdc("101449.8"), usdc(101_450));
      await act("Borrow", "Repay", { amount: "max" });
      await act("Borrow", "Remove collateral", { amount: "max" });
      await sees("You have nothing in this market.");
      expect(await held("USDC")).to.be.within(usdc(100_000) - 4n, usdc(100_000));
      expect(await held("WETH")).to.equal(units(10));
    });

    it("line: an offer waits for the borrower, who accepts, draws and closes", async () => {
      const { act, submit, wallet, button, go, sees } = await inMarket("lines");
      await act("Borrow", "Open line", { term: "1 year" });
      const line = (await local.usance.market("lines", "line").read()).lines.at(-1)!.address;
      await wallet.switchAccount(ben);
      await sees(`${ben.slice(0, 6)}…`);
      await act("Lend", "Add credit", { line, amount: "50,000", drawnRate: "10%", facilityRate: "0%" });
      await wallet.switchAccount(ann);
      await go("portfolio");
      await button("Review and accept").click();
      await submit();
      await act("Borrow", "Borrow", { amount: "36,525" });
      expect([await held("USDC"), await held("USDC", ben)]).to.deep.equal([usdc(136_525), usdc(50_000)]);
      await warp(30 * DAY);
      await act("Borrow", "Close");
      expect(await held("USDC")).to.equal(usdc(99_700));
    });

    it("desk: only the underwriter sees how to open a line, which its borrower draws and pays off", async () => {
      const { act, wallet, page, sees } = await inMarket("senior");
      await page.getByRole("button", { name: "Manage" }).click();
      expect(await page.getByRole("button", { name: "Open line" }).count()).to.equal(0);
      await wallet.switchAccount(local.accounts[1]);
      await act("Manage", "Open line", { borrower: ann, limit: "36,500", rate: "10%", period: "30d", term: "90d" });
      await wallet.switchAccount(ann);
      await sees(`${ann.slice(0, 6)}…`);
      await act("Borrow", "Drawdown", { amount: "max" });
      await sees("Coming payments");
      expect(await held("USDC")).to.equal(usdc(136_500));
      await warp(10 * DAY);
      await act("Borrow", "Pay", { amount: "all" });
      expect(await held("USDC")).to.equal(usdc(99_900));
    });

    it("staking: lends and stakes, then unstakes with the rewards that it showed", async () => {
      const { act, sees } = await inMarket("senior-rewards");
      await act("Lend", "Deposit and stake", { amount: "10,000" });
      await warp(DAY);
      const { claimable, stakes } = await local.usance.market("senior-rewards", "staking").readAccount(ann);
      await sees("Earns a day");
      await act("Lend", "Unstake", { amount: "max", claim: "on" });
      const shares = await ethers.getContractAt("ShareVault", local.record.markets.senior.address);
      expect([await held("USDC"), await held("REWARD"), await shares.balanceOf(ann)]).to.deep.equal([
        usdc(90_000),
        claimable,
        stakes[0].amount,
      ]);
      // A day's 500, shared with the tour's 75,000 shares and its 50,000 LP tokens at 75%.
      expect(claimable).to.be.closeTo(
        (units(500) * stakes[0].amount) / (units(112_500) + stakes[0].amount),
        units("0.01"),
      );
    });

    it("first-loss: an application goes through the manager to a loan that is repaid", async () => {
      const { act, wallet, button, submit, sees } = await inMarket("growth");
      const switchTo = async (account: string) => (
        await wallet.switchAccount(account),
        sees(`${account.slice(0, 6)}…`)
      );
      // The tour's own application is out of the way first.
      await (
        await local.usance.as(await local.signer("signer 2"))
      )
        .market("growth", "firstloss")
        .actions.deny.send({ application: 3n });
      await act("Borrow", "Apply", { amount: "3,650", term: "60 days" });
      await switchTo(local.accounts[2]);
      await act("Manage", "Draft", { amount: "3,650", rate: "10%", term: "60 days" });
      await act("Manage", "Lock");
      await warp(3 * DAY);
      await act("Manage", "Offer");
      await switchTo(ann);
      await button("Review and borrow").click();
      await submit();
      expect(await held("USDC")).to.equal(usdc(103_650));
      await warp(20 * DAY);
      await act("Borrow", "Repay", { amount: "max" });
      expect(await held("USDC")).to.equal(usdc(99_980));
    });

    it("iToken: borrows at a fixed rate, and repays", async () => {
      const { act, sees } = await inMarket("iusdc");
      await act("Borrow", "Borrow", { collateral: "5", amount: "4,000" });
      await sees("Fixed rate");
      expect([await held("USDC"), await held("WETH")]).to.deep.equal([usdc(104_000), units(5)]);
      await act("Borrow", "Repay", { amount: "max" });
      // No time has passed, so only the borrowing fee of 0.09% of the collateral is gone.
      expect(await held("USDC")).to.be.closeTo(usdc(100_000), 2n);
      expect(await held("WETH")).to.equal(units("9.9955"));
    });

    it("takes a refused signature as no error, and keeps the form", async () => {
      const { fill, submit, wallet, page } = await inMarket("usdc-weth");
      const form = await fill("Lend", "Deposit", { amount: "500" });
      wallet.refusing = true;
      await submit("cancelled");
      expect([await form.locator("[name=amount]").inputValue(), await page.locator(".problem").count()]).to.deep.equal([
        "500",
        0,
      ]);
      expect(await held("USDC")).to.equal(usdc(100_000));
      wallet.refusing = false;
      await submit();
      expect(await held("USDC")).to.equal(usdc(99_500));
    });

    it("sends nothing on the wrong network, and adds the right one", async () => {
      const { fill, submit, wallet, button, sees } = await inMarket("usdc-weth");
      wallet.knownChains = ["0x1"];
      await wallet.emit("chainChanged", (wallet.chainId = "0x1"));
      await sees("Your wallet is on another network.");
      await fill("Lend", "Deposit", { amount: "500" });
      expect(await button("Switch the network first").isDisabled()).to.equal(true);
      await button("Switch network").click();
      await submit();
      expect(wallet.requests).to.include("wallet_addEthereumChain");
      expect(await held("USDC")).to.equal(usdc(99_500));
    });

    it("says when the chain is lost, keeps its figures, and recovers by itself", async () => {
      site.rpc.rule = () => "drop";
      const { page, sees } = await open(site.url);
      await sees("The RPC server does not answer");
      site.rpc.rule = undefined;
      await sees("usdc-weth");
      site.rpc.rule = () => "drop";
      await sees("The connection to the chain is lost");
      expect(await page.locator("tbody tr").count()).to.equal(8);
      site.rpc.rule = undefined;
      await page.getByRole("alert").waitFor({ state: "detached" });
    });

    it("lets a visitor with no wallet use the faucet, crash a price and watch a liquidation", async () => {
      const { page, go, connect, button, sees } = await open(site.url);
      await connect(/^Account 7/);
      await go("sandbox");
      await button("Get WBTC").click();
      await sees("You received 1.66666 WBTC.");
      await page.getByLabel("New price of WBTC").fill("20,000");
      await page.keyboard.press("Enter");
      await sees("It is now $20,000.00.");
      await go("portfolio");
      await page.locator(".position").first().getByText("can be liquidated").waitFor();
      await go("sandbox");
      await button("Pass 1 day").click();
      await sees("Time travel: confirmed");
      await button("Do all of it").click();
      await sees("Due work: confirmed");
      expect((await local.usance.market("usdc-wbtc-term", "pair").readAccount(local.accounts[7])).debt).to.equal(0);
    });

    it("works by keyboard alone", async () => {
      const { page, settled, sees } = await open(site.url, { account: ann });
      async function tabTo(name: RegExp) {
        for (let presses = 0; presses < 40; presses++) {
          if (
            name.test(
              await page.evaluate<string>(
                "document.activeElement.name || (document.activeElement.matches('a, button') ? document.activeElement.textContent : '')",
              ),
            )
          )
            return;
          await page.keyboard.press("Tab");
        }
        throw new Error(`Tab never reached ${name}.`);
      }
      await settled();
      for (const name of [/^Connect$/, /^Test wallet$/, /^usdc-weth$/]) {
        await tabTo(name);
        await page.keyboard.press("Enter");
        if (name.source.includes("Test")) await page.locator("button.account").waitFor();
      }
      await sees("Your positions");
      await tabTo(/^amount$/);
      await page.keyboard.type("250");
      await page.locator(".actions button[type=submit]:enabled").waitFor();
      await page.keyboard.press("Enter");
      await sees("Deposit: confirmed");
      expect(await held("USDC")).to.equal(usdc(99_750));
    });

    for (const [width, dark] of [
      [1280, false],
      [375, true],
    ] as const) {
      it(`has no serious accessibility violation, and no sideways scrolling, at ${width} px`, async () => {
        const { page, go, connect, violations, button } = await open(site.url, { width, dark });
        await button("Connect").click();
        expect(await violations(), "the dialog").to.deep.equal([]);
        await page.keyboard.press("Escape");
        await connect(/^Account 6/);
        const markets = ["usdc-weth", "lines", "senior", "senior-rewards", "growth", "iusdc"].map(
          (name) => `market/${name}`,
        );
        for (const route of ["", ...markets, "portfolio", "sandbox", "market/none"]) {
          await go(route);
          expect(await violations(), route).to.deep.equal([]);
          expect(await page.evaluate("document.documentElement.scrollWidth"), route).to.equal(width);
        }
      });
    }

    it("works from a folder on any static host, with under 300 kB of gzipped script", async () => {
      await site.shell.ok(`app --out site --public-rpc ${site.rpc.url}`);
      const folder = path.join(site.shell.folder, "site");
      const files = new Map(
        readdirSync(folder, { recursive: true, encoding: "utf8" })
          .filter((name) => name.includes("."))
          .map((name) => [`/some/path/${name}`, readFileSync(path.join(folder, name))]),
      );
      const host = await serve(({ url = "" }, _, response) => {
        const type =
          { ".js": "text/javascript", ".css": "text/css", ".html": "text/html" }[path.extname(url)] ?? "text/plain";
        response.writeHead(files.has(url) ? 200 : 404, { "content-type": type }).end(files.get(url));
      });
      await (await open(`${host}/some/path/index.html`)).sees("senior-rewards");
      const scripts = [...files].filter(([name]) => name.endsWith(".js")).map(([, code]) => gzipSync(code).length);
      expect(scripts.reduce((a, b) => a + b)).to.be.below(300_000);
    });
  });

  it("shows a token named as markup as text", async () => {
    const name = "<img src=x onerror=alert(1)>";
    const token = await deployToken(name, 6);
    const local = await deployFile(await withExistingUsdc(fileWith(PLAIN_PAIR), token));
    await token.mint(local.accounts[4], usdc(10));
    const { page, go, connect, act, sees } = await open((await served(local)).url, { account: local.accounts[4] });
    await connect();
    await go("market/main");
    await act("Lend", "Deposit", { amount: "10" });
    for (const route of ["market/main", "portfolio", ""]) {
      await go(route);
      await sees(`10 ${name}`);
      expect(await page.locator("main img").count()).to.equal(0);
    }
  });

  it("needs no more round trips for 80 markets than for 8", async () => {
    const { markets } = parse(EXAMPLE, { schema: "failsafe" });
    const trips = [];
    for (const copies of [1, 10]) {
      const all = Array.from({ length: copies }, (_, copy) =>
        Object.entries(markets).map(([name, settings]) => [copy ? `${name}-${copy}` : name, settings]),
      );
      const { rpc, url } = await served(await deployFile(fileWith(JSON.stringify(Object.fromEntries(all.flat())))));
      rpc.requests.length = 0;
      const { page } = await open(url);
      await page
        .locator("tbody tr")
        .nth(8 * copies - 1)
        .waitFor();
      // The app asks for the latest block on a timer, so those requests count the seconds, not the markets.
      trips.push(rpc.requests.filter((method) => method !== "eth_getBlockByNumber").length);
    }
    console.log(`      ${trips[0]} requests for 8 markets, and ${trips[1]} for 80, besides those for the latest block`);
    expect(trips[1]).to.be.at.most(trips[0]);
  });
});
