import { expect } from "chai";
import { castOf, valuesIn } from "../support/cast";
import { now, warpTo } from "../support/clock";
import { readVectors, tally, VIRTUAL_SHARE_TOLERANCE } from "../support/conformance";
import { ALL, deployCore, deployToken, eventsOf, fund, WAD } from "../support/core";
import { ethers, takeSnapshot } from "../support/hardhat";
import { deployPairFactory, VARIABLE } from "../support/pair";
import { deployAdapter, deployFeed } from "../support/prices";
import { deployUniswap } from "../support/uniswap";

const vectors = readVectors("pair");
const P = 100_000n;

/** The original's errors, and those that stand for each here. */
const ERRORS = {
  InsufficientAssetsInContract: ["InsufficientCash"],
  Insolvent: ["Insolvent"],
  BorrowerSolvent: ["BorrowerSolvent", "NothingOwed"],
  PastMaturity: ["PastMaturity"],
  OnlyApprovedLenders: ["LenderNotListed"],
  OnlyApprovedBorrowers: ["BorrowerNotListed"],
  SlippageTooHigh: ["OutputTooLow"],
  Panic: ["InsufficientCollateral", "ERC20InsufficientBalance", "InsufficientCash"],
};

const accrues = (action: string) => action !== "setPrice" && action !== "withdrawFees";

const linear = (params) => ({ variable: false, initialRate: 0, ...params });
function variable(maxRate?: string) {
  const { params } = vectors.variableRate;
  return { ...VARIABLE, minRate: params.minRate, maxRate: maxRate ?? params.maxRate };
}

async function setUp({ config, steps }) {
  const core = await deployCore();
  const names = steps.flatMap(({ actor, args }) => [actor, args.borrower]);
  const actors = await castOf([...config.approvedLenders, ...config.approvedBorrowers, ...names]);
  if ("owner" in actors) actors.owner = core.treasury;
  // Terms on which a liquidation can leave a loan worse need a list of borrowers here, so an open pair lists all.
  const needsList = BigInt(config.maxLTV) * (P + BigInt(config.liquidationFee)) > P * P || config.maxLTV >= P;
  const borrowers = needsList && config.approvedBorrowers.length === 0 ? Object.keys(actors) : config.approvedBorrowers;

  const asset = await deployToken("ASSET", config.assetDecimals);
  const collateral = await deployToken("COLLATERAL", config.collateralDecimals);
  const [assetFeed, feed] = [await deployFeed(1), await deployFeed(1)];
  await assetFeed.setAnswer(config.assetPrice);
  await feed.setAnswer(config.collateralPrice);
  const oracle = await deployAdapter(collateral, feed, asset, assetFeed);
  const { router, addPool } = await deployUniswap(core);
  if (config.swapPool)
    await addPool(asset, config.swapPool.assetReserve, collateral, config.swapPool.collateralReserve);

  const start = await now();
  const model = config.rateModel === "linear" ? linear(config.linear) : variable(config.variableMaxRate);
  const pair = await (
    await deployPairFactory(core)
  ).createPair(asset, collateral, oracle, {
    terms: {
      maxLtv: config.maxLTV,
      liquidationFee: config.liquidationFee,
      maturity: config.maturity === 0 ? 0 : start + config.maturity,
      penaltyRate: config.penaltyRate,
      // In the original, being overdue never makes a loan liquidatable.
      grace: 2 ** 32 - 1,
    },
    rateModel: { ...model, initialRate: config.initialRate },
    protocolFee: config.protocolFee,
    lenders: config.approvedLenders.map((name) => actors[name]),
    borrowers: borrowers.map((name) => actors[name]),
  });
  for (const token of [asset, collateral]) await fund(token, Object.values(actors), 2n ** 120n, [pair]);
  return { config, actors, asset, collateral, feed, router, pair, start };
}

type World = Awaited<ReturnType<typeof setUp>>;

async function send({ config, actors, asset, collateral, feed, router, pair }: World, { actor, action, args, state }) {
  const me = actors[actor];
  const as = pair.connect(me);
  const part = (whole: bigint) => (whole * BigInt(args.fraction[0])) / BigInt(args.fraction[1]);
  const debtShares = async () => part((await pair.accountState(actors[args.borrower])).debtShares);
  // All the cash, or all of a claim, means all of it here too, though that may differ by a few units.
  const atMost = (most: bigint) => {
    const over = BigInt(args.assets) - most;
    const isAll = state !== undefined && (over > 0n || state.cash === "0");
    return isAll && over * over <= VIRTUAL_SHARE_TOLERANCE ** 2n ? most : args.assets;
  };
  const calls = {
    deposit: () => as.deposit(args.assets, me),
    mint: () => as.mint(BigInt(args.shares) * 10n ** BigInt(18 - config.assetDecimals), me),
    withdraw: async () => as.withdraw(atMost(await pair.maxWithdraw(me)), me, me),
    redeem: async () => as.redeem(part(await pair.balanceOf(me)), me, me),
    addCollateral: () => as.addCollateral(args.collateral, me),
    removeCollateral: () => as.removeCollateral(args.collateral, me),
    borrow: async () => as.borrowAsset(atMost(await asset.balanceOf(pair)), args.collateral, me),
    repay: async () => as.repayAsset(await debtShares(), actors[args.borrower]),
    liquidate: async () => as["liquidate(uint256,address)"](await debtShares(), actors[args.borrower]),
    leverage: () => as.leveragedPosition(router, args.assets, args.collateral, args.minOut, [asset, collateral]),
    repayWithCollateral: () => as.repayAssetWithCollateral(router, args.collateral, args.minOut, [collateral, asset]),
    accrue: () => as.addInterest(),
    setPrice: () => feed.setAnswer(args.collateralPrice),
    withdrawFees: () => as.withdrawFees(ALL, me),
  };
  if (!(action in calls)) throw new Error(`The replay does not know the action "${action}".`);
  return calls[action]();
}

/** The original takes a step that moves nothing, and the pair refuses it. This is what is left of such a step. */
function withoutZeros(step) {
  const { action, args, result } = step;
  const borrows = action === "borrow" || action === "leverage";
  if (borrows && args.assets === "0" && args.collateral !== "0") return { ...step, action: "addCollateral" };
  const empty = borrows ? args.assets === "0" : [result.assets, result.shares, args.collateral].includes("0");
  return empty ? { ...step, action: "accrue" } : step;
}

describe("pair conformance", () => {
  const count = tally("pair", {
    "share counts": "the vectors give them for information only, and lender shares here have 18 decimals",
    "lifted refusal":
      "the original refuses what the pair allows: collateral after maturity, any liquidator, an offer above the collateral or the debt",
    "rounded price":
      "the original values a liquidation through a rounded exchange rate; the exact value is checked instead",
    "rounded limit":
      "the original's rounding lets a loan stand just over its limit, so a scenario ends where one is taken there",
    "no limit": "in the original a maxLTV of 0 switches the test of solvency off",
    "bad debt": "the original leaves more debt than collateral after a liquidation, so a scenario ends there",
    "unsplit maturity": "the original charges the penalty on time before maturity too, so a scenario ends there",
  });
  const harness = () => ethers.deployContract("PairRatesHarness");

  it("gives the linear rates", async () => {
    const rates = await harness();
    for (const { params, points } of vectors.linearRate.curves) {
      for (const { utilization, rate } of points)
        count.near(`at ${utilization}`, await rates.next(linear(params), 0, 0, utilization), rate);
    }
    for (const { params, valid } of vectors.linearRate.validity) {
      count.equal(
        JSON.stringify(params),
        await rates.check(linear(params)).then(
          () => true,
          () => false,
        ),
        valid,
      );
    }
  });

  it("gives the variable rates", async () => {
    const rates = await harness();
    for (const { currentRate, elapsed, utilization, newRate } of vectors.variableRate.cases) {
      count.near(
        `${currentRate} for ${elapsed} s at ${utilization}`,
        await rates.next(variable(), currentRate, elapsed, utilization),
        newRate,
      );
    }
  });

  for (const scenario of vectors.scenarios) {
    it(`replays ${scenario.name}`, async () => {
      const valuesFrom = (index: number) =>
        valuesIn(scenario.steps.slice(index).map(({ result = {}, state = {} }) => [result, state]));
      if (scenario.config.maxLTV === 0) return count.skipBy("no limit", valuesFrom(0));
      const world = await setUp(scenario);
      const { config, actors, asset, collateral, pair, start } = world;
      const near = (label: string, actual: bigint, expected: string | bigint) =>
        count.near(label, actual, expected, VIRTUAL_SHARE_TOLERANCE);
      let price = BigInt(config.collateralPrice);
      const [assetUnit, collateralUnit] = [
        10n ** BigInt(config.assetDecimals),
        10n ** BigInt(config.collateralDecimals),
      ];
      const inCollateral = (assets: bigint) =>
        (assets * BigInt(config.assetPrice) * collateralUnit) / (price * assetUnit);
      const withFee = (amount: bigint) => (amount * (P + BigInt(config.liquidationFee))) / P;
      /** By borrower: how much more was seized here than in the original. Each is checked as it arises. */
      const extraSeized: Record<string, bigint> = {};
      /** Whether a loan is over its limit at the exact price, and within it as the original rounds. */
      function isJustOverLimit(loan) {
        const [debt, posted, maxLtv] = [BigInt(loan.debt), BigInt(loan.collateral), BigInt(config.maxLTV)];
        const value = (posted * price * assetUnit) / (BigInt(config.assetPrice) * collateralUnit);
        return (
          posted > 0n && debt > (value * maxLtv) / P && (((debt * inCollateral(WAD)) / WAD) * P) / posted <= maxLtv
        );
      }
      let previous = { totalDebt: "0", users: {} };
      let accruedAt = 0;

      /** The rule, if any, by which the original and the pair part ways for good at this step. */
      function partingRule({ t, actor, action, args, state }) {
        const checked = ["borrow", "removeCollateral", "leverage", "repayWithCollateral"].includes(action);
        if (checked && state.users[actor] && isJustOverLimit(state.users[actor])) return "rounded limit";
        if (previous.totalDebt === "0" || !accrues(action)) return undefined;
        if (config.maturity !== 0 && accruedAt < config.maturity && t > config.maturity) return "unsplit maturity";
        const left = action === "liquidate" ? state.users[args.borrower] : undefined;
        return left && inCollateral(BigInt(left.debt)) > BigInt(left.collateral) ? "bad debt" : undefined;
      }

      async function expectRefusal(label: string, step) {
        const { action, reverts } = step;
        const before = await takeSnapshot();
        await warpTo(start + step.t);
        const loan = action === "liquidate" ? await pair.accountState(actors[step.args.borrower]) : undefined;
        const refusal = await send(world, step).then(
          () => undefined,
          (error) => pair.interface.parseError(error.data)?.name ?? Promise.reject(error),
        );
        await before.restore();

        // A refusal that the original words as a string, or that comes from its router, has no fixed twin here.
        const isTwin = ERRORS[reverts]?.includes(refusal) ?? refusal !== undefined;
        const lifted =
          (action === "addCollateral" && reverts === "PastMaturity") ||
          (action === "liquidate" && reverts === "OnlyApprovedLenders") ||
          (["liquidate", "repay", "repayWithCollateral"].includes(action) && reverts === "Panic");
        if (!isTwin && lifted) return count.skipBy("lifted refusal");
        if (!isTwin && loan && isJustOverLimit(loan)) return count.skipBy("rounded limit");
        count.equal(`${label}: ${refusal ?? "no error"} for ${reverts}`, isTwin, true);
      }

      async function compareResult(label: string, step, sent, moved: { assets: bigint; collateral: bigint }) {
        const event = async (name: string) => (await eventsOf(sent, pair, name))[0];
        const { interest, assets, shares, collateralBought, collateralToLiquidator, exchangeRate } = step.result;
        if (shares !== undefined) count.skipBy("share counts");
        if (interest !== undefined) near(`${label} interest`, (await event("AddInterest"))?.interest ?? 0n, interest);
        if (assets !== undefined) {
          const paid =
            step.action === "repayWithCollateral"
              ? (await event("RepayAssetWithCollateral")).assetsRepaid
              : moved.assets;
          near(`${label} assets`, paid < 0n ? -paid : paid, assets);
        }
        if (collateralBought !== undefined)
          count.near(`${label} bought`, (await event("LeveragedPosition")).collateralBought, collateralBought);
        if (exchangeRate !== undefined)
          count.near(`${label} exchange rate`, await pair.updateExchangeRate.staticCall(), exchangeRate);
        if (collateralToLiquidator === undefined) return;

        const tolerance = withFee(inCollateral(VIRTUAL_SHARE_TOLERANCE)) + 2n;
        const exact = withFee(inCollateral(BigInt(assets)));
        const rounded = withFee((BigInt(assets) * inCollateral(WAD)) / WAD);
        if (exact - rounded > tolerance) {
          count.skipBy("rounded price");
          expect(moved.collateral, `${label} seized`).to.be.closeTo(exact, tolerance);
        } else {
          count.near(`${label} seized`, moved.collateral, collateralToLiquidator, tolerance);
        }
        extraSeized[step.args.borrower] =
          (extraSeized[step.args.borrower] ?? 0n) + moved.collateral - BigInt(collateralToLiquidator);
      }

      async function compareState(label: string, state) {
        const market = await pair.marketState();
        near(`${label} totalAssets`, market.totalAssets, state.totalAssets);
        near(`${label} totalDebt`, market.totalDebt, state.totalDebt);
        near(`${label} cash`, await asset.balanceOf(pair), state.cash);
        near(`${label} feeClaim`, market.feeClaim, state.feeClaim);
        count.near(`${label} rate`, market.rate, state.rate);
        const allExtra = Object.values(extraSeized).reduce((sum, extra) => sum + extra, 0n);
        count.near(`${label} totalCollateral`, market.collateralHeld + allExtra, state.totalCollateral);
        for (const [name, signer] of Object.entries(actors)) {
          const account = await pair.accountState(signer);
          const expected = state.users[name];
          if (expected === undefined && account.claim + account.debt + account.collateral === 0n) continue;
          near(`${label} ${name}'s claim`, account.claim, expected?.claim ?? 0n);
          near(`${label} ${name}'s debt`, account.debt, expected?.debt ?? 0n);
          count.near(
            `${label} ${name}'s collateral`,
            account.collateral + (extraSeized[name] ?? 0n),
            expected?.collateral ?? 0n,
          );
        }
      }

      for (const [index, given] of scenario.steps.entries()) {
        const label = `step ${index} (${given.action})`;
        if (given.reverts) {
          await expectRefusal(label, given);
          continue;
        }
        const rule = partingRule(given);
        if (rule) return count.skipBy(rule, valuesFrom(index));
        // The original's totals stand still between accruals while the views here run on, so only an accrual moves
        // the clock.
        if (accrues(given.action)) await warpTo(start + (accruedAt = given.t));
        let step = withoutZeros(given);
        if (step.action === "setPrice") price = BigInt(step.args.collateralPrice);
        // Taking out all collateral means all of it here too, whatever a liquidation's rounding left.
        if (step.action === "removeCollateral" && previous.users[step.actor]?.collateral === step.args.collateral) {
          step = { ...step, args: { collateral: ALL } };
          delete extraSeized[step.actor];
        }

        const balances = async () => [
          await asset.balanceOf(actors[step.actor]),
          await collateral.balanceOf(actors[step.actor]),
        ];
        const before = await balances();
        let sent = await send(world, step);
        // The original books interest in every action. Here posting collateral does not.
        if (step.action === "addCollateral") sent = await pair.addInterest();
        const after = await balances();
        await compareResult(label, step, sent, { assets: after[0] - before[0], collateral: after[1] - before[1] });

        if (step.action === "setPrice") continue;
        await compareState(label, step.state);
        previous = step.state;
      }
    });
  }
});
