import type { Snapshot } from "../../chain/chain";
import type { Fact, Holdings, Position } from "../../market";
import { listed } from "../../text";
import { type Amount, formatAmount, formatTime, oneToken, sameAddress, shortAddress, USD, WAD } from "../../units";
import { describeMotion } from "./agreements";
import {
  allLines,
  debtOf,
  escrowAt,
  formatBps,
  healthOf,
  isSecured,
  lineAt,
  lineName,
  type Lines,
  linesOf,
  type LineState,
  type LineStatus,
  livePositions,
  type PositionState,
  type ProposalState,
  spigotAt,
  statusOf,
  unlessRefused,
} from "./line";

export interface LinesAccount extends Holdings {
  /** The lines that the account has opened, oldest first. */
  lines: readonly { address: string; status: LineStatus; state: LineState }[];
  /** Its positions that are open or still hold something. */
  credits: readonly { line: string; number: bigint; position: PositionState }[];
  /** The open proposals to which it is a party. */
  proposals: readonly { line: string; proposal: ProposalState }[];
}

const isParty = ({ agreed, awaited }: ProposalState, account: string): boolean =>
  [...agreed, ...awaited].some((party) => sameAddress(party, account));

/**
 * The lines where a position is proposed for the account. The factory lists it there only once one is open, and many
 * RPC servers refuse a search of the logs that names no contract, so every line is asked.
 */
async function proposedLines(at: Snapshot, market: Lines, account: string): Promise<string[]> {
  const lines = await allLines(at, market);
  const open = await Promise.all(lines.map((line) => unlessRefused(lineAt(at, line).proposals())));
  return lines.filter((_, index) => open[index]?.some((proposal) => isParty(proposal, account)));
}

/** Adds amounts up by token, and leaves out zeros. */
async function byToken(at: Snapshot, entries: readonly (readonly [token: string, value: bigint])[]): Promise<Amount[]> {
  const sums = new Map<string, bigint>();
  for (const [token, value] of entries) if (value > 0n) sums.set(token, (sums.get(token) ?? 0n) + value);
  return Promise.all([...sums].map(async ([token, value]) => ({ token: await at.token(token), value })));
}

const inWords = (amounts: readonly Amount[]): string =>
  listed(
    amounts.map(({ value, token }) => formatAmount(value, token)),
    "and",
  );

/** The collateral and revenue of a secured line. After a rollover they are shown with the new line. */
async function securityOf(
  at: Snapshot,
  market: Lines,
  line: string,
  state: LineState,
): Promise<Record<"posted" | "earned" | "reserve", Amount[]>> {
  if (!isSecured(state)) return { posted: [], earned: [], reserve: [] };
  const [escrow, spigot] = [escrowAt(at, state), spigotAt(at, state)];
  const [holder, holdings, { operator }, revenue] = await Promise.all([
    escrow.line(),
    escrow.holdings(),
    spigot.spigotState(),
    Promise.all(
      market.tokens.map(async ({ address }) => {
        const [booked, reserve] = await Promise.all([spigot.balances(address), lineAt(at, line).reserve(address)]);
        return { address, share: booked.operatorTokens, reserve };
      }),
    ),
  ]);
  const current = sameAddress(holder, line);
  const operates = current && sameAddress(operator, state.terms.borrower);
  return {
    posted: await byToken(at, current ? holdings.map(({ token, amount }) => [token, amount]) : []),
    earned: await byToken(at, operates ? revenue.map(({ address, share }) => [address, share]) : []),
    reserve: await byToken(
      at,
      revenue.map(({ address, reserve }) => [address, reserve]),
    ),
  };
}

/** Only for a single collateral that is not also owed. */
function liquidationPriceOf(state: LineState, posted: Amount[], owed: Amount[]): Position["liquidationPrice"] {
  const [only, ...others] = posted;
  const health = healthOf(state);
  if (!health || only === undefined || others.length > 0) return undefined;
  if (owed.some(({ token }) => token.address === only.token.address)) return undefined;
  const value = (state.collateralValue * oneToken(only.token) * WAD) / (only.value * health);
  return { of: only.token, price: { token: USD, value } };
}

async function asBorrower(at: Snapshot, market: Lines, line: string, state: LineState): Promise<Position[]> {
  const status = statusOf(state.status);
  const [owed, undrawn, { posted, earned, reserve }] = await Promise.all([
    byToken(
      at,
      state.positions.map((position) => [position.token, debtOf(position)]),
    ),
    byToken(
      at,
      state.positions.map(({ token, deposit, principal }) => [token, deposit - principal]),
    ),
    securityOf(at, market, line, state),
  ]);
  if (status === "repaid" && posted.length + earned.length + reserve.length === 0) return [];

  const facts: Fact[] = [
    ["Address", line],
    ["Status", status],
  ];
  if (undrawn.length > 0) facts.push(["Undrawn", inWords(undrawn)]);
  if (reserve.length > 0) facts.push(["Reserve", inWords(reserve)]);
  if (isSecured(state)) facts.push(["Minimum ratio", formatBps(state.terms.minRatio)], ["Spigot", state.terms.spigot]);
  return [
    {
      label: lineName(line),
      owed,
      posted,
      earned,
      health: healthOf(state),
      liquidationPrice: liquidationPriceOf(state, posted, owed),
      nextDue:
        state.positions.length > 0
          ? { time: Number(state.deadline), amount: owed.length === 1 ? owed[0] : undefined }
          : undefined,
      facts,
    },
  ];
}

async function asLender(at: Snapshot, line: string, state: LineState, position: PositionState): Promise<Position> {
  const token = await at.token(position.token);
  const place = state.positions.findIndex(({ id }) => id === position.id) + 1;
  const facts: Fact[] = [
    ["Line", line],
    ["Status", position.isOpen ? statusOf(state.status) : "closed"],
  ];
  if (position.isOpen) {
    facts.push(
      ["Rates", `${formatBps(position.dRate)} drawn, ${formatBps(position.fRate)} undrawn`],
      ["Drawn", formatAmount(position.principal, token)],
      ["Deadline", formatTime(state.deadline)],
    );
  }
  if (position.principal > 0n) facts.push(["Place in the queue", String(place)]);
  return {
    label: `Position ${BigInt(position.id)} on ${shortAddress(line)}`,
    lent: [{ token, value: position.deposit + position.interestAccrued }],
    earned: await byToken(at, [[position.token, position.interestRepaid]]),
    facts,
  };
}

async function asParty(at: Snapshot, line: string, proposal: ProposalState, account: string): Promise<Position> {
  const { number, awaited, expiry } = proposal;
  // With nobody awaited, the lender that held it up has left, and any party's call executes it.
  const mayAccept = awaited.length === 0 || awaited.some((party) => sameAddress(party, account));
  return {
    label: `Proposal ${number} on ${shortAddress(line)}`,
    facts: [
      ["For", await describeMotion(at, proposal)],
      ["Waits for", awaited.length === 0 ? "One more call by any party" : listed(awaited.map(shortAddress), "and")],
      ["Lapses", formatTime(expiry)],
    ],
    waiting: mayAccept ? { action: "accept", args: { line, proposal: String(number) } } : undefined,
  };
}

async function readLine(at: Snapshot, market: Lines, line: string, account: string): Promise<LinesAccount> {
  const [state, open] = await Promise.all([lineAt(at, line).lineState(), lineAt(at, line).proposals()]);
  const borrows = sameAddress(state.terms.borrower, account);
  const held = borrows
    ? []
    : (await livePositions(at, line, state)).filter(({ lender }) => sameAddress(lender, account));
  const proposals = open.filter((proposal) => isParty(proposal, account));
  const positions = await Promise.all([
    borrows ? asBorrower(at, market, line, state) : [],
    ...held.map((position) => asLender(at, line, state, position)),
    ...proposals.map((proposal) => asParty(at, line, proposal, account)),
  ]);
  return {
    positions: positions.flat(),
    lines: borrows ? [{ address: line, status: statusOf(state.status), state }] : [],
    credits: held.map((position) => ({ line, number: BigInt(position.id), position })),
    proposals: proposals.map((proposal) => ({ line, proposal })),
  };
}

export async function readAccount(market: Lines, at: Snapshot, account: string): Promise<LinesAccount> {
  const lists = await Promise.all([
    linesOf(at, market, account, "borrower"),
    linesOf(at, market, account, "lender"),
    proposedLines(at, market, account),
  ]);
  const each = await Promise.all([...new Set(lists.flat())].map((line) => readLine(at, market, line, account)));
  return {
    positions: each.flatMap(({ positions }) => positions),
    lines: each.flatMap(({ lines }) => lines),
    credits: each.flatMap(({ credits }) => credits),
    proposals: each.flatMap(({ proposals }) => proposals),
  };
}
