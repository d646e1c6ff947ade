import type { PairSettings } from "../../deploy/markets/pair";
import { pair as module } from "../../src/sdk/markets/pair";
import { ALL, formatAmount, least, WAD } from "../../src/sdk/units";
import type { Tour } from "./stage";

export const pair: Tour<PairSettings> = {
  type: "pair",
  async *play(stage, settings) {
    const [ann, ben, cat, dan, eve] = stage.people;
    const [firstLender = ann, secondLender = settings.lenders[0] ?? ben] = settings.lenders;
    const [careful = cat, bold = settings.borrowers[0] ?? dan] = settings.borrowers;
    const as = (account: string): ReturnType<typeof stage.as<typeof module>> => stage.as(account, module);
    const { asset, collateral, borrowLtv, maxLtv } = await as(firstLender);
    const { resolver } = stage.local;

    // Everything is sized from one figure, which leaves room under the pair's caps.
    const caps = [settings.supplyCap, settings.borrowCap].flatMap((cap) => (cap ? [resolver.units(cap) / 2n] : []));
    const size = least(await stage.worth(asset, 500_000), ...caps);
    const [dollarOfAsset, dollarOfCollateral] = [await stage.worth(asset, 1_000), await stage.worth(collateral, 1_000)];

    async function lend(account: string, amount: bigint): Promise<void> {
      await stage.give(account, asset, amount);
      await (await as(account)).actions.deposit.send({ amount });
    }
    /** Posts enough that the loan uses `percent` of the borrowing limit. */
    async function borrow(account: string, amount: bigint, percent: bigint): Promise<void> {
      const posted = (amount * dollarOfCollateral * WAD * 100n) / (dollarOfAsset * borrowLtv * percent);
      await stage.give(account, collateral, posted);
      await (await as(account)).actions.borrow.send({ amount, collateral: posted });
    }

    await lend(firstLender, (size * 7n) / 10n);
    await lend(secondLender, (size * 3n) / 10n);
    await borrow(careful, size / 2n, 60n);
    await borrow(bold, (size * 36n) / 100n, 95n);
    stage.say(`Two lenders put in ${formatAmount(size, asset)}, and two borrowers take 86% of it.`);

    yield 20;
    await (await as(careful)).actions.repay.send({ amount: size / 20n });
    stage.say(`A borrower repays ${formatAmount(size / 20n, asset)}.`);

    yield 45;
    const { ltv = 0n, debt } = await (await as(bold)).readAccount(resolver.address(bold));
    const percent = Number((ltv * 97n) / maxLtv);
    await stage.withPriceAt(collateral, percent, async () => {
      await stage.give(eve, asset, 2n * debt);
      await (await as(eve)).actions.liquidate.send({ borrower: resolver.address(bold), amount: ALL });
    });
    stage.say(
      `${collateral.symbol} dips by ${100 - percent}%, and a loan of ${formatAmount(debt, asset)} is liquidated.`,
    );

    await borrow(bold, size / 4n, 50n);
    const levered = stage.local.deployment.router === "sandbox";
    const { actions } = await as(bold);
    await (levered ? actions.leverage : actions.borrow).send({ amount: size / 10n });
    stage.say(`That borrower starts again${levered ? ", with leverage" : ""}.`);

    yield 90;
    await (await as(secondLender)).actions.withdraw.send({ amount: size / 200n });
    stage.say(`A lender takes out ${formatAmount(size / 200n, asset)}.`);
  },
};
