import { expect } from "chai";
import { Stage } from "../../scripts/tour/stage";
import { csv } from "../../src/cli/csv";
import { itoken } from "../../src/sdk/markets/itoken";
import { DAY, now, warp } from "../support/clock";
import { shellFor } from "../support/command";
import { ALL, deployToken, units } from "../support/core";
import { deployFile, fileWith, toured, PLAIN_PAIR, withExistingUsdc } from "../support/deployment";
import { ethers, loadFixture } from "../support/hardhat";

const example = () => toured();
const dayOf = (time: number) => new Date(time * 1000).toISOString().slice(0, 10);

describe("usance statement", () => {
  it("adds up to each account's balances, less what the sandbox gave it", async () => {
    const { usance, accounts, record } = await loadFixture(example);
    for (const account of accounts.slice(1, 10)) {
      const movements = await usance.statement(account);
      for (const address of new Set([
        ...Object.values(record.tokens),
        ...movements.map(({ amount }) => amount.token.address),
      ])) {
        const token = await ethers.getContractAt("SandboxToken", address);
        const isSandbox = Object.values(record.tokens).includes(address);
        const gifts = isSandbox ? await token.queryFilter(token.filters.Transfer(ethers.ZeroAddress, account)) : [];
        const sum = movements.reduce(
          (all, { amount }) => all + (amount.token.address === address ? amount.value : 0n),
          0n,
        );
        const given = gifts.reduce((all, { args }) => all + args.value, 0n);
        expect(sum, `${account} in ${await token.symbol()}`).to.equal((await token.balanceOf(account)) - given);
      }
    }
  });

  it("calls a liquidation by its name, in a statement and in a market's history", async () => {
    const { usance, accounts } = await loadFixture(example);
    const movements = await usance.statement(accounts[8], { market: "usdc-weth" });
    expect(movements.map(({ what, amount }) => [what, amount.token.symbol, amount.value > 0n])).to.deep.equal([
      ["Liquidate", "WETH", true],
      ["Liquidate", "USDC", false],
    ]);
    expect((await usance.history("usdc-weth", 4)).map(({ what }) => what)).to.deep.equal([
      "Withdraw",
      "Leveraged position",
      "Borrow asset",
      "Liquidate",
    ]);
  });

  it("lists native coin that went in and came out", async () => {
    const local = await loadFixture(example);
    const [account, other] = local.accounts.slice(15);
    const { actions } = await new Stage(local, "iweth", () => {}).as(account, itoken);
    await actions.deposit.send({ amount: units(3), native: true });
    await actions.withdraw.send({ amount: units(1), native: true });
    await actions.withdraw.send({ amount: ALL, native: true, receiver: other });
    const coin = (await local.usance.statement(account)).filter(({ amount }) => amount.token.symbol === "native coin");
    expect(coin.map(({ market, amount }) => [market, amount.value])).to.deep.equal([
      ["iweth", -units(3)],
      ["iweth", units(1)],
    ]);
  });

  it("keeps to the days that are asked for, both included", async () => {
    const local = await loadFixture(example);
    const { shell } = await shellFor(local);
    const day20 = dayOf((await now()) - 80 * DAY);
    const { movements } = await shell.json(`statement 6 --from ${day20} --to ${day20}`);
    expect(new Set(movements.map(({ time }) => dayOf(time)))).to.deep.equal(new Set([day20]));
    const repaid = movements.find(({ market }) => market === "usdc-weth");
    expect([repaid.what, repaid.amount.value]).to.deep.equal(["Repay asset", "-25000000000"]);
    await warp(2 * DAY);
    expect(await shell.ok(`statement 6 --from ${dayOf(await now())}`)).to.include("There are no movements.");
    expect(await shell.fails(2, "statement 6 --from 03/04/2027")).to.include("may have the day or the month first");
  });

  it("keeps a hostile token name as text, in a spreadsheet and in a terminal", async () => {
    const token = await deployToken('=1+1,"x"\u001b[2J\n@', 6);
    const local = await deployFile(await withExistingUsdc(fileWith(PLAIN_PAIR), token));
    const { shell } = await shellFor(local);
    await token.mint(local.accounts[0], 5_000_000);

    const printed = [];
    for (const line of [
      "pair deposit main 1.5",
      "statement 0 --csv",
      "statement 0",
      "status",
      "portfolio 0",
      "portfolio 0 --json",
    ])
      printed.push(await shell.ok(line));
    expect(printed.join("")).to.not.match(/[^\P{Cc}\n]/u);
    expect(printed[1]).to.include(`,main,Deposit,-1.5,"'=1+1,""x""\\u{1b}[2J\\u{a}@",${token.target},0x`);
    expect(csv([["+a", " -b", "@c", "d;=e", { figure: "-1" }]])).to.equal(`'+a,' -b,'@c,"d;'=e",-1`);
  });
});
