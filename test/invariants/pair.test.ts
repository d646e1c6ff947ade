import { expect } from "chai";
import { DAY, warp } from "../support/clock";
import { ALL, deployToken, eventsOf, fund, SWITCHES, units } from "../support/core";
import { promised, runMachine } from "../support/invariants";
import { pairWorld, percent, VARIABLE } from "../support/pair";
import { setPrice } from "../support/prices";
import { deployUniswap } from "../support/uniswap";

const BOTH = SWITCHES.newRisk | SWITCHES.liquidation;
const PROBE = 10n ** 36n;
const sum = (values: bigint[]) => values.reduce((a, b) => a + b, 0n);

describe("pair invariants", () => {
  for (const decimals of [6, 18]) {
    it(`hold through random lives with an asset of ${decimals} decimals`, async () => {
      const [asset, collateral] = [await deployToken("A", decimals), await deployToken("C", 8)];
      const tokens = (amount: number) => units(amount, decimals);
      let [sharePrice, wroteOff] = [0n, false];

      await runMachine({
        runs: 5,
        steps: 70,
        async setUp() {
          const terms = { borrowLtv: percent(72), maxLtv: percent(75) };
          const world = await pairWorld({
            asset,
            collateral,
            terms,
            price: 100,
            rateModel: VARIABLE,
            protocolFee: percent(10),
            limits: { minDebt: tokens(1) },
          });
          const { router, addPool } = await deployUniswap(world);
          await addPool(asset, tokens(100_000_000), collateral, units(1_000_000, 8));
          const actors = [world.alice, world.bob, world.carol];
          await world.pair.connect(world.alice).deposit(tokens(50_000), world.alice);
          return { ...world, router, actors };
        },
        reset() {
          [sharePrice, wroteOff] = [0n, false];
        },
        weights: { borrow: 3, addCollateral: 2, price: 2, liquidate: 3, time: 2 },
        actions: {
          deposit: ({ pair, actors }, { pick, part }) =>
            pair.connect(pick(actors)).deposit(part(tokens(20_000)), pick(actors, 1)),
          mint: ({ pair, actors }, { pick, part }) =>
            pair.connect(pick(actors)).mint(part(units(20_000)), pick(actors)),
          async withdraw({ pair, actors }, { pick, part }) {
            const amount = part(await pair.maxWithdraw(pick(actors)));
            return amount > 0n && promised(pair.connect(pick(actors)).withdraw(amount, pick(actors), pick(actors)));
          },
          async redeem({ pair, actors }, { pick }) {
            const shares = await pair.maxRedeem(pick(actors));
            return shares > 0n && promised(pair.connect(pick(actors)).redeem(shares, pick(actors), pick(actors)));
          },
          transfer: async ({ pair, actors }, { pick, part }) =>
            pair.connect(pick(actors)).transfer(pick(actors, 1), part(await pair.balanceOf(pick(actors)))),
          addCollateral: ({ pair, actors }, { pick, part }) =>
            pair.connect(pick(actors)).addCollateral(part(units(200, 8)), pick(actors, 1)),
          async borrow({ pair, actors }, { pick, part }) {
            const { borrowable } = await pair.accountState(pick(actors));
            const amount = pick([borrowable, part(borrowable)], 1);
            if (amount === 0n) return false;
            const sent = pair.connect(pick(actors)).borrowAsset(amount, 0, pick(actors));
            return amount === borrowable ? promised(sent) : sent;
          },
          async removeCollateral({ pair, actors }, { pick, part }) {
            const amount = part((await pair.accountState(pick(actors))).removable);
            return amount > 0n && promised(pair.connect(pick(actors)).removeCollateral(amount, pick(actors)));
          },
          repayShares: async ({ pair, actors }, { pick, part }) =>
            pair
              .connect(pick(actors, 1))
              .repayAsset(part((await pair.accountState(pick(actors))).debtShares), pick(actors)),
          repayAmount: ({ pair, actors }, { pick, part }) =>
            pair.connect(pick(actors)).repayAmount(part(tokens(3_000)), pick(actors)),
          leverage: ({ pair, actors, router }, { pick, part }) =>
            pair
              .connect(pick(actors))
              .leveragedPosition(router, part(tokens(5_000)) + tokens(1), part(units(40, 8)), 0, [asset, collateral]),
          async deleverage({ pair, actors, router }, { pick, part }) {
            const sold = part((await pair.accountState(pick(actors))).collateral);
            return (
              sold > 100n && pair.connect(pick(actors)).repayAssetWithCollateral(router, sold, 0, [collateral, asset])
            );
          },
          async liquidate({ pair, actors, liquidator }, { part }) {
            const [borrower] = await pair.liquidatable(actors);
            if (borrower === undefined) return false;
            const shares = part((await pair.accountState(borrower)).debtShares);
            const sent = await pair.connect(liquidator)["liquidate(uint256,address)"](shares, borrower);
            wroteOff = (await eventsOf(sent, pair, "WriteOff")).length > 0;
            const { debt, collateralValue } = await pair.accountState(borrower);
            expect(debt, "debt left by a liquidation").to.be.at.most(collateralValue);
          },
          fees: ({ pair, treasury }) => pair.connect(treasury).withdrawFees(ALL, treasury),
          gift: (world, { pick, part }) =>
            pick([asset, collateral])
              .connect(world.alice)
              .transfer(world.pair, part(10n ** 8n)),
          pause: ({ pair, guardian }, { pick }) =>
            pick([true, false, false]) ? pair.connect(guardian).pause(pick([1, 2], 1)) : pair.unpause(BOTH),
          price: ({ feed }, { between }) => setPrice(feed, between(40, 130)),
          time: (_, { between }) => warp(between(1, 20 * DAY)),
        },
        async check({ pair, actors }, action) {
          const market = await pair.marketState();
          const accounts = await Promise.all([...actors, pair].map((account) => pair.accountState(account)));
          expect(await asset.balanceOf(pair), "cash").to.be.at.least(market.totalAssets - market.totalDebt);
          expect(market.collateralHeld, "collateral").to.be.at.least(sum(accounts.map((each) => each.collateral)));
          expect(sum(accounts.map((each) => each.claim)), "claims").to.be.at.most(market.totalAssets);
          expect(sum(accounts.map((each) => each.debt)), "debts").to.be.at.least(market.totalDebt);
          expect(sum(accounts.map((each) => each.debtShares)), "debt shares").to.equal(market.totalDebtShares);
          expect(market.totalDebt, "debt against its shares").to.be.at.least(market.totalDebtShares);
          const supply = await pair.totalSupply();
          expect(sum(accounts.map((each) => each.shares)), "shares").to.equal(supply);

          const price = supply === 0n ? 0n : await pair.convertToAssets(PROBE);
          if (!wroteOff && supply > 0n) expect(price, `share price after ${action}`).to.be.at.least(sharePrice);
          [sharePrice, wroteOff] = [price, false];
        },
        async windDown({ pair, actors, guardian, feed, treasury }) {
          // Neither a pause nor a dead price shuts the way out.
          await pair.connect(guardian).pause(BOTH);
          await feed.freeze(1);
          for (const actor of actors) {
            const { debt, collateral: posted } = await pair.accountState(actor);
            await fund(asset, [actor], debt);
            if (debt > 0n) await pair.connect(actor).repayAsset(ALL, actor);
            if (posted > 0n) await pair.connect(actor).removeCollateral(ALL, actor);
          }
          if ((await pair.marketState()).feeClaim > 0n) await pair.connect(treasury).withdrawFees(ALL, treasury);
          // Twice, as what an exit leaves by rounding can give a worthless speck of a share some worth.
          for (const actor of [...actors, ...actors])
            if ((await pair.maxRedeem(actor)) > 0n) await pair.connect(actor).redeem(ALL, actor, actor);
          for (const actor of actors) expect((await pair.accountState(actor)).claim).to.equal(0);
        },
      });
    });
  }
});
