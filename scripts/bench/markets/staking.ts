import type { ContractTransactionResponse } from "ethers";
import { DAY, warp } from "../../../test/support/clock";
import { fund, units } from "../../../test/support/core";
import { ONE_A_SECOND, stakingWorld, TYPE } from "../../../test/support/staking";
import { gasOf } from "../measure";

/** Goldfinch's launch parameters. Two positions are open and one has claimed; the rows then follow a day apart. */
export async function gasRows(): Promise<Record<string, number>> {
  const curve = { ...ONE_A_SECOND, targetCapacity: 10n ** 26n, minRate: 0n, maxRate: 217_438_574_961_948_000n };
  const { staking, reward, assets, alice, bob, carol, dave } = await stakingWorld({ curve });
  await fund(reward, [alice, bob, carol, dave], units(1));

  async function nextDay(operation: () => Promise<ContractTransactionResponse>): Promise<ContractTransactionResponse> {
    await warp(DAY);
    return operation();
  }
  await staking.connect(alice).stake(units(100_000), TYPE.share);
  await nextDay(() => staking.connect(bob).stake(units(50_000), TYPE.share));
  await nextDay(() => staking.connect(alice).getReward(1));
  return {
    stake: await gasOf(nextDay(() => staking.connect(carol).stake(units(10_000), TYPE.share))),
    addToStake: await gasOf(nextDay(() => staking.connect(carol).addToStake(3, units(5_000)))),
    getReward: await gasOf(nextDay(() => staking.connect(carol).getReward(3))),
    unstake: await gasOf(nextDay(() => staking.connect(carol).unstake(3, units(4_000)))),
    depositAndStake: await gasOf(nextDay(() => staking.connect(dave).depositAndStake(assets(10_000)))),
  };
}
