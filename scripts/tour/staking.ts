import type { DeskSettings } from "../../deploy/markets/desk";
import type { StakingSettings } from "../../deploy/markets/staking";
import { desk } from "../../src/sdk/markets/desk";
import { staking as module } from "../../src/sdk/markets/staking";
import { formatAmount, least } from "../../src/sdk/units";
import type { Tour } from "./stage";

export const staking: Tour<StakingSettings> = {
  type: "staking",
  async *play(stage, settings) {
    const { deployment, resolver } = stage.local;
    const senior = deployment.markets.find(({ name }) => name === settings.market)?.settings as DeskSettings;
    const [staker = stage.people[0], provider = senior.lenders[0] ?? stage.people[5]] = senior.lenders;
    const [first, second] = [await stage.as(staker, module), await stage.as(provider, module)];
    const { asset, reward } = first;
    const size = least(
      await stage.worth(asset, 100_000),
      resolver.units(senior.transactionLimit),
      resolver.units(senior.totalFundsLimit) / 10n,
    );

    await stage.give(staker, asset, size);
    await first.actions.depositAndStake.send({ amount: size });
    stage.say(`A lender puts ${formatAmount(size, asset)} into ${settings.market}, and stakes the shares.`);

    if (settings.curvePool === "sandbox") {
      const pool = await stage.as(provider, desk, settings.market);
      const amount = size / 2n;
      await stage.give(provider, asset, 2n * amount);
      const [{ value: shares } = { value: 0n }] = (await pool.actions.deposit.preview({ amount })).receives;
      await pool.actions.deposit.send({ amount });
      // The share price may tick between the preview and the deposit.
      await second.actions.addLiquidity.send({ shares: shares - shares / 10_000n, assets: amount, stake: true });
      stage.say("Another fills the two-coin pool, and stakes its LP tokens.");
    }

    yield 50;
    const { claimable, stakes } = await first.readAccount(resolver.address(staker));
    for (const { id, amount } of stakes.slice(0, 1))
      await first.actions.unstake.send({ position: id, amount: amount / 4n, claim: true });
    stage.say(`The first staker takes out a quarter, and claims ${formatAmount(claimable, reward)}.`);
  },
};
