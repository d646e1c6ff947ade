import type { FirstLossSettings } from "../../deploy/markets/firstloss";
import type { ClientOf } from "../../src/sdk/client";
import { firstloss as module } from "../../src/sdk/markets/firstloss";
import { HUNDRED_PERCENT } from "../../src/sdk/markets/firstloss/firstloss";
import { DAY, formatAmount, greatest, least, oneToken, WAD } from "../../src/sdk/units";
import { type Stage, type Tour, TOUR_DAYS } from "./stage";

const percent = (value: bigint): bigint => (value * HUNDRED_PERCENT) / 100n;

export const firstloss: Tour<FirstLossSettings> = {
  type: "firstloss",
  async *play(stage, settings) {
    const { resolver } = stage.local;
    const as = (account: string): Promise<ClientOf<typeof module>> => stage.as(account, module);
    const people = stage.people.filter((each) => each !== resolver.address(settings.staker));
    const [ann, ben, punctual, late, applicant] = people as unknown as Stage["people"];
    const manager = await as(settings.staker);
    const { asset } = manager;
    const [minLoan, token] = [resolver.units(settings.minLoan), oneToken(asset)];

    const stake = greatest(await stage.worth(asset, 50_000), 10n * minLoan, 100n * token);
    await stage.give(settings.staker, asset, stake + token);
    await manager.actions.open.send({});
    await manager.actions.openDesk.send({});
    await manager.actions.stake.send({ amount: stake });

    // The lenders take half of the room, so the stake still meets its target after the default.
    const deposit = least((await manager.read()).depositRoom / 4n, 2n * stake);
    const lenders = deposit >= 10n * token ? [ann, ben] : [];
    for (const lender of lenders) {
      await stage.give(lender, asset, deposit);
      await (await as(lender)).actions.deposit.send({ amount: deposit });
    }
    const { assets } = await manager.read();
    stage.say(
      `The manager stakes ${formatAmount(stake, asset)}, and lenders bring the pool to ${formatAmount(assets, asset)}.`,
    );

    const lendable = (assets * (WAD - settings.targetLiquidity)) / WAD;
    const large = least(lendable / 2n, (assets * (settings.borrowerCap || WAD)) / WAD);
    const small = least(stake / 5n, large);
    const instalment = large / 11n;
    const offers = [
      [punctual, { amount: large, rate: percent(14n), term: 360 * DAY, instalments: 12n, instalment }],
      [late, { amount: small, rate: percent(22n), term: 30 * DAY, grace: 7 * DAY }],
    ] as const;
    for (const [index, [borrower, terms]] of offers.entries()) {
      const application = BigInt(index + 1);
      await (await as(borrower)).actions.apply.send({ amount: terms.amount, term: terms.term });
      await manager.actions.draft.send({ application, ...terms });
      await manager.actions.lock.send({ application });
    }

    yield 3;
    for (const [index, [borrower]] of offers.entries()) {
      const application = BigInt(index + 1);
      await manager.actions.offer.send({ application });
      await (await as(borrower)).actions.borrow.send({ application });
    }
    stage.say("Two drafts have waited out the veto, and both borrowers draw.");
    const payInstalment = async (): Promise<unknown> =>
      (await as(punctual)).actions.repay.send({ loan: 1n, amount: instalment });

    yield 32;
    await payInstalment();
    stage.say("One borrower pays its first instalment, and the other pays nothing.");

    yield 41;
    const staked = (await manager.read()).stake;
    await (await as(ann)).actions.default.send({});
    const loss = staked - (await manager.read()).stake;
    stage.say(
      `The late loan is defaulted. The stake absorbs all ${formatAmount(loss, asset)}, and lenders lose nothing.`,
    );

    yield 62;
    await payInstalment();
    for (const leaver of lenders.slice(1)) {
      const { actions } = await as(leaver);
      await actions.requestWithdrawal.send({ amount: deposit / 10n });
      stage.say("A lender asks to withdraw, and does so when the window opens.");
      yield 62 + 300 / DAY;
      await actions.withdraw.send({ amount: deposit / 10n });
    }

    yield 92;
    await payInstalment();

    yield TOUR_DAYS;
    await (await as(applicant)).actions.apply.send({ amount: small, term: 90 * DAY, profile: "Corner bakery" });
    stage.say("One loan is running, and a new application waits for the manager.");
  },
};
