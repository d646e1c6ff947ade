import type { DeskSettings } from "../../deploy/markets/desk";
import { desk as module } from "../../src/sdk/markets/desk";
import { DESK_PERCENT } from "../../src/sdk/markets/desk/desk";
import { UsanceError } from "../../src/sdk/errors/errors";
import { ALL, DAY, formatAmount, least } from "../../src/sdk/units";
import { type Tour, TOUR_DAYS } from "./stage";

const percent = (value: bigint): bigint => (value * DESK_PERCENT) / 100n;

export const desk: Tour<DeskSettings> = {
  type: "desk",
  async *play(stage, settings) {
    const [ann, ben, punctual, late, early] = stage.people;
    const [firstLender = ann, secondLender = settings.lenders[0] ?? ben] = settings.lenders;
    const as = (account: string): ReturnType<typeof stage.as<typeof module>> => stage.as(account, module);
    const market = await as(ann);
    const { asset } = market;
    const { resolver } = stage.local;
    const underwriter = settings.underwriters.find(({ limit }) => resolver.units(limit) > 0n);
    if (underwriter === undefined) throw new UsanceError("The file gives no underwriter a limit.");

    // Everything is sized from one figure, which leaves room under the limits.
    const limits = [settings.transactionLimit, underwriter.limit].map((limit) => resolver.units(limit));
    const size = least(await stage.worth(asset, 500_000), resolver.units(settings.totalFundsLimit) / 3n, ...limits);

    async function lend(account: string, amount: bigint): Promise<void> {
      await stage.give(account, asset, amount);
      await (await as(account)).actions.deposit.send({ amount });
    }
    const borrow = async (borrower: string, amount: bigint, rate: bigint): Promise<string> => {
      const terms = { rate: percent(rate), period: 30 * DAY, term: 360 * DAY, lateRate: percent(3n) };
      await (await as(underwriter.account)).actions.openLine.send({ borrower, limit: (amount * 5n) / 4n, ...terms });
      const line = (await market.readAccount(borrower)).lines.at(-1)?.address ?? "";
      await (await as(borrower)).actions.drawdown.send({ line, amount });
      await stage.give(borrower, asset, amount / 4n);
      return line;
    };
    /** Pays 2% of what was drawn, which is the period's interest and a little principal. */
    async function prepay(borrower: string, line: string, drawn: bigint): Promise<void> {
      await (await as(borrower)).actions.pay.send({ line, amount: drawn / 50n });
    }
    const assess = (): Promise<unknown> => market.actions.assess.send({});

    await lend(firstLender, (size * 6n) / 10n);
    await lend(secondLender, (size * 4n) / 10n);
    const [large, small] = [size / 2n, (size * 8n) / 100n];
    const punctualLine = await borrow(punctual, large, 12n);
    const lateLine = await borrow(late, small, 18n);
    const earlyLine = await borrow(early, small, 15n);
    stage.say(`Two lenders put in ${formatAmount(size, asset)}, and three borrowers draw on new credit lines.`);

    yield 20;
    await (await as(early)).actions.pay.send({ line: earlyLine, amount: ALL });
    await (await as(early)).actions.closeLine.send({ line: earlyLine });
    stage.say("One borrower pays off early, and closes its line.");

    for (const dueDay of [30, 60, 90]) {
      yield dueDay - 2;
      await prepay(punctual, punctualLine, large);
      if (dueDay === 30) await prepay(late, lateLine, small);
      yield dueDay + 1;
      await assess();
      stage.say(dueDay === 30 ? "Both other borrowers pay on time." : "One borrower pays on time, and one does not.");
    }

    yield TOUR_DAYS;
    await assess();
    await (await as(secondLender)).actions.withdraw.send({ amount: size / 50n });
    const { writedowns } = await market.read();
    stage.say(
      `The late line is written down by ${formatAmount(writedowns, asset)}, and a lender who leaves bears its part.`,
    );
  },
};
