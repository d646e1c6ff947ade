import { expect } from "chai";
import { Contract, JsonRpcProvider } from "ethers";
import { abis, connect, type Usance } from "../../src/sdk";
import { Shell } from "../support/command";
import { units } from "../support/core";
import { usdc } from "../support/desk";

const MILLION = usdc(1_000_000);

describe("The built command, against a running `usance dev`", () => {
  const shell = new Shell();
  let dev: Awaited<ReturnType<Shell["dev"]>>;
  let provider: JsonRpcProvider;
  let usance: Usance;
  let accounts: string[];

  before(async () => {
    dev = await shell.dev("--no-tour");
    provider = new JsonRpcProvider(dev.url, undefined, { cacheTimeout: -1 });
    [usance, accounts] = [await connect(dev.registry, provider), await provider.send("eth_accounts", [])];
  });
  after(async () => {
    provider.destroy();
    expect((await dev.stop()).code).to.equal(0);
  });

  const held = (symbol: string, index: number): Promise<bigint> =>
    new Contract(
      usance.tokens.find((token) => token.symbol === symbol)!.address,
      abis.SandboxTokenAbi,
      provider,
    ).balanceOf(accounts[index]);

  /** Runs the commands, and returns what each of these accounts gained in USDC. */
  async function gains(indexes: number[], commands: string) {
    const balances = () => Promise.all(indexes.map((index) => held("USDC", index)));
    const before = await balances();
    for (const line of commands.trim().split(/\s*\n\s*/)) await shell.ok(line);
    return (await balances()).map((balance, index) => balance - before[index]);
  }

  it("takes a pair's loan from the deposit to the last repayment", async () => {
    const [lender, borrower] = await gains(
      [4, 5],
      `pair deposit usdc-wbtc-term 100,000 --as 4
       pair borrow usdc-wbtc-term 80,000 --collateral 3 --as 5
       sandbox warp 73d
       pair repay usdc-wbtc-term all --as 5
       pair remove-collateral usdc-wbtc-term all --as 5
       pair withdraw usdc-wbtc-term all --as 4`,
    );
    // 8% at the vertex, for 73 of 365.24 days.
    expect(-borrower).to.be.closeTo(usdc("1279.159"), usdc("0.05"));
    expect(lender).to.be.closeTo(-borrower, 2n);
    expect(await held("WBTC", 5)).to.equal(1_666_666_667n);
  });

  it("takes a line of credit from its opening to its close", async () => {
    await shell.ok("line open-line lines 1y --as 7");
    const [{ address: line }] = (await usance.market("lines", "line").read()).lines;
    await shell.ok(`line add-credit lines ${line} USDC 50,000 10% 0% --as 6`);
    const [, accept] = /usance (line accept .*)/.exec(await shell.ok("portfolio 7"))!;
    const [lender, borrower] = await gains(
      [6, 7],
      `${accept} --as 7
       line borrow lines ${line} 1 36,525 --as 7
       sandbox warp 30d
       line close lines ${line} 1 --as 7
       line withdraw lines ${line} 1 all --as 6`,
    );
    // 10 a day.
    expect(lender).to.be.closeTo(usdc(300), usdc("0.05"));
    expect(borrower).to.equal(-lender);
  });

  it("takes a desk's line through a payment and its payoff, with the lender's shares staked meanwhile", async () => {
    const [lender, borrower] = await gains(
      [8, 9],
      `staking deposit-and-stake senior-rewards 100,000 --as 8
       desk open-line senior 9 50,000 10% 30d 360d --as underwriter
       desk drawdown senior 0 36,500 --as 9
       desk pay senior 0 300 --as 9
       sandbox warp 40d
       desk pay senior 0 all --as 9
       desk close-line senior 0 --as 9
       staking unstake senior-rewards 1 all --claim --as 8
       desk withdraw senior all --as 8`,
    );
    // 10 a day, of which the lender gets 90%, less 0.5% of all that it takes out.
    expect(-borrower).to.be.closeTo(usdc(400), usdc("0.05"));
    expect(lender).to.be.closeTo(usdc("-141.8"), usdc("0.05"));
    expect((await held("REWARD", 8)) - units(2_000_000)).to.be.closeTo(units(20_000), units(2));
  });

  it("takes a first-loss loan from its application to its repayment", async () => {
    const [borrower] = await gains(
      [5],
      `firstloss open growth --as manager
       firstloss open-desk growth --as manager
       firstloss stake growth 20,000 --as manager
       firstloss deposit growth 80,000 --as 4
       firstloss apply growth 36,500 90d --as 5
       firstloss draft growth 1 36,500 10% 90d --as manager
       firstloss lock growth 1 --as manager
       sandbox warp 3d
       firstloss offer growth 1 --as manager
       firstloss borrow growth 1 --as 5
       sandbox warp 50d
       firstloss repay growth 1 all --as 5`,
    );
    // 10 for each midnight, of which one more may pass while the test runs.
    expect(-borrower).to.be.oneOf([usdc(500), usdc(510)]);
    const [leaver] = await gains(
      [4],
      `firstloss request-withdrawal growth all --as 4
       sandbox warp 2min
       firstloss withdraw growth all --as 4`,
    );
    // Four fifths of 500, less 20% for the protocol and an eleventh for the staker, less the exit fee of 0.5%.
    expect(leaver).to.be.closeTo(usdc("79889.45"), usdc(7));
  });

  it("takes an iToken loan and a trade from opening to close", async () => {
    const [lender, borrower, trader] = await gains(
      [1, 2, 3],
      `itoken deposit iusdc 100,000 --as 1
       itoken borrow iusdc WETH 40 50,000 --term 60d --as 2
       sandbox warp 30d
       itoken repay iusdc 1 all --as 2
       itoken trade iusdc WETH 1,000 2 --as 3
       sandbox price WETH 2,200
       itoken close iusdc 2 all --as 3
       itoken withdraw iusdc all --as 1`,
    );
    // 6% for 30 days on a principal of 50,498.08, of which the lender gets 90%.
    expect(-borrower).to.be.closeTo(usdc("249.03"), usdc("0.05"));
    expect(lender).to.be.closeTo(usdc("224.13"), usdc("0.05"));
    // 3,000 of WETH rises by 10%, less twice 0.45% in fees.
    expect(trader).to.be.closeTo(usdc("270.4"), usdc(1));
  });

  it("has a statement that explains each balance", async () => {
    for (const index of [3, 4, 5, 6, 7, 8, 9]) {
      const { sums } = await shell.json(`statement ${index}`);
      expect(sums.find(({ token }) => token.symbol === "USDC").value).to.equal((await held("USDC", index)) - MILLION);
    }
  });
});
