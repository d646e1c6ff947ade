import type { Sentences } from "../../market";
import { exactPercent, formatAmount, formatNumber } from "../../units";
import { SENIOR_POOL_SENTENCES } from "../desk/errors";
import { NO_CURVE_POOL, stakedToken, type Staking, stakingAt } from "./staking";

type Two = [bigint, bigint];

const notYours = ([account, id]: [string, bigint]): string =>
  `${account} neither owns position ${id} nor is approved for it. Use the owner's account.`;
const badAccount = ([account]: [string]): string => `${account} cannot hold or manage a position. Check the address.`;

export const errors: Sentences<Staking> = {
  ...SENIOR_POOL_SENTENCES,
  async ExceedsStake([id, asked, staked]: [bigint, bigint, bigint], market, at) {
    const token = stakedToken(market, (await stakingAt(at, market).getPosition(id)).positionType);
    return `Position ${id} holds ${formatAmount(staked, token)}, less than ${formatAmount(asked, token)}. Unstake less, or all.`;
  },
  ExceedsBudget: ([asked, free]: Two, { reward }) =>
    `Only ${formatAmount(free, reward)} is not shared out yet, less than ${formatAmount(asked, reward)}. Remove less, or all.`,
  LengthMismatch: ([ids, amounts]: Two) => `There are ${ids} positions and ${amounts} amounts. Give one for each.`,
  NotSharePosition: ([id]: [bigint]) => `Position ${id} holds LP tokens, and cannot grow. Open a new one.`,
  MultiplierWouldFall: ([current, offered]: Two) =>
    `The position has a multiplier of ${exactPercent(current)}, and today's is ${exactPercent(offered)}. Keep yours.`,
  NoCurvePool: () => NO_CURVE_POOL,
  PoolOffBand: ([poolPrice, price, band]: [bigint, bigint, bigint], { asset, share }) =>
    `The two-coin pool prices ${share.symbol} at ${formatNumber(poolPrice, 18)} ${asset.symbol}, and it is worth ${formatNumber(price, 18)}. Wait until they are within ${exactPercent(band)}, or add both coins in proportion.`,
  PositionIndexOutOfRange: ([index, count]: Two) => `There are ${count} positions, so none at ${index}. Count from 0.`,
  TooManyPositions: ([count, most]: Two) =>
    `The account has ${count} positions, and that view adds up at most ${most}. Read them by pages.`,
  ERC721NonexistentToken: ([id]: [bigint]) => `There is no position ${id}. Check the number.`,
  ERC721InsufficientApproval: notYours,
  ERC721IncorrectOwner: notYours,
  ERC721InvalidApprover: badAccount,
  ERC721InvalidOperator: badAccount,
  ERC721InvalidOwner: badAccount,
  ERC721InvalidReceiver: badAccount,
  ERC721InvalidSender: badAccount,
};
