import type { Market, Sentences } from "../market";
import { formatAmount, formatTime } from "../units";

/** For the pools whose losses follow from the clock. */
export const LOSS_SENTENCES: Sentences<Market> = {
  DueWorkPending: ([since]: [bigint]) =>
    `Work on a loan has been due since ${formatTime(since)}, and the pool waits for it. Do that work, as anyone may, and try again.`,
  PriceGapTooWide: ([exit, entry]: [bigint, bigint], { asset }) =>
    `The pool is worth ${formatAmount(exit, asset)} now, and ${formatAmount(entry, asset)} with all that may come back. Lend when they are within 5%.`,
};
