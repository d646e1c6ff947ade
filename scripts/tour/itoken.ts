import type { ITokenSettings } from "../../deploy/markets/itoken";
import { UsanceError } from "../../src/sdk/errors/errors";
import { itoken as module } from "../../src/sdk/markets/itoken";
import { ALL, DAY, formatAmount, least, WAD } from "../../src/sdk/units";
import type { Tour } from "./stage";

export const itoken: Tour<ITokenSettings> = {
  type: "itoken",
  async *play(stage, settings) {
    const [ann, ben, cat, dan, eve] = stage.people;
    const as = (account: string): ReturnType<typeof stage.as<typeof module>> => stage.as(account, module);
    const { asset, tokens } = await as(ann);
    const terms = settings.collateral.find(({ borrowMargin }) => borrowMargin > 0n);
    const token = tokens.find(({ symbol }) => symbol === terms?.token);
    if (terms === undefined || token === undefined) throw new UsanceError("The pool takes no borrows.");

    const cap = terms.debtCap ? [stage.local.resolver.units(terms.debtCap)] : [];
    const size = least(await stage.worth(asset, 400_000), ...cap);
    const [dollarsOfAsset, dollarsOfToken] = [await stage.worth(asset, 1_000), await stage.worth(token, 1_000)];
    const swaps = stage.local.deployment.router === "sandbox";
    const newest = async (account: string): Promise<{ id: bigint; margin?: bigint }> =>
      (await (await as(account)).readAccount(account)).loans.at(-1) ?? { id: 0n };

    /** Posts `percent` of what the initial margin asks. */
    const borrow = async (account: string, amount: bigint, days: number, percent: bigint): Promise<bigint> => {
      const collateral =
        (amount * dollarsOfToken * (WAD + terms.borrowMargin) * percent) / (dollarsOfAsset * WAD * 100n);
      await stage.give(account, token, collateral);
      const term = Math.min(days * DAY, settings.maxTerm);
      await (await as(account)).actions.borrow.send({ token, collateral, amount, term });
      return (await newest(account)).id;
    };

    await stage.give(ann, asset, size);
    await (await as(ann)).actions.deposit.send({ amount: size, stake: settings.mining !== undefined });
    const first = await borrow(cat, size / 4n, 28, 150n);
    const risky = await borrow(ben, size / 10n, 60, 110n);
    stage.say(
      `A lender puts in ${formatAmount(size, asset)}${settings.mining ? " and stakes it" : ""}, and two borrowers take 35% of it.`,
    );

    yield 28;
    if (swaps) {
      await (await as(eve)).actions.rollover.send({ loan: first });
      stage.say(`A loan reaches its end, and is rolled over out of its ${token.symbol}.`);
    }

    yield 45;
    const { margin = 0n } = await newest(ben);
    const percent = Number(((WAD + terms.maintenanceMargin) * 98n) / (WAD + margin));
    await stage.withPriceAt(token, percent, async () => {
      await stage.give(eve, asset, size / 5n);
      await (await as(eve)).actions.liquidate.send({ loan: risky, amount: ALL });
    });
    stage.say(`${token.symbol} dips by ${100 - percent}%, and a loan is liquidated.`);

    yield 55;
    for (const account of [cat, ben]) {
      const client = await as(account);
      await stage.give(account, asset, size / 3n);
      for (const { id } of (await client.readAccount(account)).loans)
        await client.actions.repay.send({ loan: id, amount: ALL });
    }
    await borrow(cat, size / 2n, 90, 140n);
    stage.say(`Both borrowers repay, and one takes ${formatAmount(size / 2n, asset)} anew.`);

    yield 90;
    if (swaps && terms.tradeMargin > 0n) {
      const leverage = least(2n * WAD, (WAD * WAD) / (2n * terms.tradeMargin));
      await stage.give(dan, asset, size / 20n);
      await (await as(dan)).actions.trade.send({ token, deposit: size / 20n, leverage, referrer: eve });
      stage.say(`A trader goes long ${token.symbol} and short ${asset.symbol}.`);
    }
  },
};
