import type { Snapshot } from "../../chain/chain";
import type { Sentences } from "../../market";
import { formatAmount, formatTime } from "../../units";
import { formatBps, type Lines, type LineStatus, statusOf } from "./line";

export const NOT_SECURED = "This line has no escrow and no spigot. Choose a secured line.";
export const NOTHING_TO_REPAY = "Nothing is drawn on this line. Pay a facility fee on its own position instead.";
export const unknownLine = (line: string): string =>
  `${line} is not a line of this market. Check the address and the market.`;
export const unknownPosition = (number: bigint): string =>
  `This line has no position ${number}. They are numbered from 1.`;
export const unknownProposal = (number: bigint): string =>
  `Proposal ${number} is not open: it may have lapsed or been withdrawn. Make a new one.`;
export const positionExists = (lender: string, id: string): string =>
  `${lender} has position ${BigInt(id)} open in that token. Top that up, or wait until it is closed.`;

const BY_STATUS: Record<LineStatus, string> = {
  uninitialized: "The line is not initialised. Open one through the factory.",
  active: "The line is active, and this needs one that is in default or has ended. Wait until it is.",
  liquidatable: "The line is past its deadline or short of collateral. Repay, add collateral or extend it first.",
  repaid: "The line is repaid, for good. Open a new one or roll it over.",
  insolvent: "The line is insolvent. It can still be repaid and withdrawn from.",
};

/** A sentence for an error whose arguments are a token and then amounts of it. */
const withAmounts =
  (say: (first: string, second: string) => string) =>
  async ([token, first, second = 0n]: [string, bigint, bigint?], _: Lines, at: Snapshot): Promise<string> => {
    const known = await at.token(token);
    return say(formatAmount(first, known), formatAmount(second, known));
  };

export const errors: Sentences<Lines> = {
  WrongStatus: ([status]: [bigint]) => BY_STATUS[statusOf(status)],
  DeadlinePassed: ([deadline]: [bigint]) => `The line's deadline was ${formatTime(deadline)}. Extend it first.`,
  NotSecured: () => NOT_SECURED,
  UnknownLine: ([line]: [string]) => unknownLine(line),
  TokenNotListed: ([token]: [string]) => `This market does not lend the token at ${token}. Choose one that it lists.`,
  GasTooLow: () => "A price could not be read, perhaps for want of gas. Send it again with a higher gas limit.",

  UnknownPosition: ([id]: [string]) => unknownPosition(BigInt(id)),
  NoPositionAt: ([index, count]: [bigint, bigint]) =>
    `The line has ${count} open positions, so none is at index ${index}. Count from 0.`,
  PositionClosed: ([id]: [string]) => `Position ${BigInt(id)} is closed. Withdraw from it, or open a new one.`,
  PositionExists: ([lender, id]: [string, string]) => positionExists(lender, id),
  TooManyPositions: ([max]: [bigint]) => `A line has at most ${max} open positions. Close one first.`,
  PositionsOpen: ([count]: [bigint]) => `The line has open positions (${count}). Close them, which ends it.`,
  NotAvailable: withAmounts((asked, free) => `The position has ${free} free, less than ${asked}. Take less.`),
  NothingToRepay: () => NOTHING_TO_REPAY,
  PaymentExceedsDebt: withAmounts((amount, debt) => `The position is owed ${debt}, less than ${amount}. Pay "all".`),
  PrincipalOutstanding: withAmounts(
    (drawn) => `The position has ${drawn} drawn. Repay that first, in the queue's order.`,
  ),

  AgreementsChanged: () =>
    "The line's deadline or positions have changed since you saw them. Look at it again before you lend.",
  UnknownProposal: ([number]: [bigint]) => unknownProposal(number),
  TooManyProposals: ([max]: [bigint]) => `The line has ${max} open proposals. Ask its borrower to decline some.`,

  RatioTooLow: ([ratio, minimum]: [bigint, bigint]) =>
    `The collateral would cover ${formatBps(ratio)} of the debt, and must cover ${formatBps(minimum)}. Take less, or add collateral.`,
  CollateralNotAccepted: ([token]: [string]) =>
    `This line does not take the token at ${token} as collateral. Ask its arbiter to enable it.`,
  TooManyCollaterals: ([max]: [bigint]) => `A line has at most ${max} kinds of collateral. Delist and empty one first.`,
  CollateralTooLow: withAmounts(
    (asked, held) => `The escrow holds ${held}, less than ${asked}. Take less, or another token.`,
  ),
  CollateralRemains: withAmounts((held) => `The escrow still holds ${held}. Liquidate that first.`),
  RevenueRemains: withAmounts((amount) => `Revenue can still repay ${amount}. Apply it first.`),

  ReserveTooLow: withAmounts((asked, reserve) => `The reserve holds ${reserve}, less than ${asked}. Use less.`),
  NoRevenue: async ([token]: [string], _, at) =>
    `No ${(await at.token(token)).symbol} of revenue is waiting. Try again when some has come in.`,
  SpigotReleased: ([spigot]: [string]) => `The line has given up its spigot at ${spigot}. Open a new secured line.`,
  UnknownStream: ([stream]: [string]) =>
    `${stream} is not a registered revenue stream. Ask the arbiter to register it.`,
  StreamExists: ([stream]: [string]) => `${stream} is registered already. Use it as it is.`,
  TooManyStreams: ([max]: [bigint]) => `A spigot has at most ${max} streams. Have further revenue pushed to it.`,
  PushSplitDiffers: ([split, pushSplit]: [bigint, bigint]) =>
    `All pushed revenue is split at ${pushSplit}%, not ${split}%. Give this stream the same split.`,
  CallNotAllowed: ([stream, selector]: [string, string]) =>
    `You may not have the spigot make that call (${selector}) to ${stream}. Check the data, or ask the arbiter.`,
  IndexOutOfBounds: () => "The list is shorter than that. Ask for an earlier page.",
};
