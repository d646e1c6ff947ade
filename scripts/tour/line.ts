import type { LineSettings } from "../../deploy/markets/line";
import { UsanceError } from "../../src/sdk/errors/errors";
import { line as module } from "../../src/sdk/markets/line";
import { ALL, DAY, formatAmount, type Token } from "../../src/sdk/units";
import { type Tour, TOUR_DAYS } from "./stage";

export const line: Tour<LineSettings> = {
  type: "line",
  async *play(stage, settings) {
    const [ann, ben, trader, shop, , customer] = stage.people;
    const as = (account: string): ReturnType<typeof stage.as<typeof module>> => stage.as(account, module);
    const market = await as(ann);
    const arbiter = await as(settings.arbiter);
    const [cash, other = cash] = market.tokens;
    if (cash === undefined || other === undefined) throw new UsanceError("The market lends no token.");
    const unit = await stage.worth(cash, 1_000);

    async function open(borrower: string, minRatio?: bigint): Promise<string> {
      await (await as(borrower)).actions.openLine.send({ term: 365 * DAY, minRatio });
      return (await market.read()).lines.at(-1)?.address ?? "";
    }
    /** The lender offers, and the borrower accepts. */
    async function fund(
      line: string,
      borrower: string,
      lender: string,
      token: Token,
      amount: bigint,
      drawnRate: bigint,
    ): Promise<void> {
      await stage.give(lender, token, amount);
      await (await as(lender)).actions.addCredit.send({ line, token, amount, drawnRate, facilityRate: 100n });
      const proposal = (await market.readAccount(borrower)).proposals.at(-1)?.proposal.number ?? 0n;
      await (await as(borrower)).actions.accept.send({ line, proposal });
    }

    const plain = await open(trader);
    const [asTrader, asShop] = [await as(trader), await as(shop)];
    const second = await stage.worth(other, 20_000);
    await fund(plain, trader, ann, cash, 50n * unit, 1_200n);
    await fund(plain, trader, ben, other, second, 800n);
    await asTrader.actions.borrow.send({ line: plain, position: 1n, amount: 30n * unit });
    await asTrader.actions.borrow.send({ line: plain, position: 2n, amount: second / 2n });
    stage.say(
      `Two lenders fund an unsecured line, and its borrower draws ${formatAmount(30n * unit, cash)} and ${formatAmount(second / 2n, other)}.`,
    );

    const secured = await open(shop, 12_500n);
    const pledge = await stage.worth(other, 90_000);
    await arbiter.actions.enableCollateral.send({ line: secured, token: other });
    await arbiter.actions.addStream.send({ line: secured, stream: customer });
    await stage.give(shop, other, pledge);
    await asShop.actions.addCollateral.send({ line: secured, token: other, amount: pledge });
    await fund(secured, shop, ben, cash, 100n * unit, 900n);
    await asShop.actions.borrow.send({ line: secured, position: 1n, amount: 60n * unit });
    stage.say(
      `A shop posts ${formatAmount(pledge, other)}, pledges its revenue, and draws ${formatAmount(60n * unit, cash)}.`,
    );

    const spigot = (await market.readAccount(shop)).lines.at(-1)?.state.terms.spigot ?? "";
    for (const day of [30, 60, 90]) {
      yield day;
      await stage.give(spigot, cash, 8n * unit);
      if (settings.revenueSplit > 0n) await market.actions.repayFromRevenue.send({ line: secured });
      stage.say(`The shop takes in ${formatAmount(8n * unit, cash)}, and the line's share of it repays the loan.`);
      if (day !== 60) continue;

      await stage.give(trader, cash, 2n * unit);
      await asTrader.actions.close.send({ line: plain, position: 1n });
      await market.actions.withdraw.send({ line: plain, position: 1n, amount: ALL });
      stage.say(
        "The unsecured line pays off the position that it drew first, and that lender leaves with its interest.",
      );
    }

    yield TOUR_DAYS;
    await stage.give(spigot, cash, 2n * unit);
    await stage.give(ann, cash, 10n * unit);
    await market.actions.addCredit.send({
      line: plain,
      token: cash,
      amount: 10n * unit,
      drawnRate: 1_100n,
      facilityRate: 50n,
    });
    stage.say("New revenue waits in the shop's spigot, and a new offer waits for the unsecured line's borrower.");
  },
};
