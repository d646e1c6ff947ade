import type { Snapshot } from "../chain/chain";
import type { Market, Sentences } from "../market";
import { SWITCHES } from "../roles";
import { COIN, formatAmount, formatDuration, formatTime, type Token } from "../units";

/** What the core's sentences need of a market. A pool also has its share token. */
type Context = Pick<Market, "asset"> & { share?: Token };

async function amounts(at: Snapshot, token: string, ...values: bigint[]): Promise<string[]> {
  const known = await at.token(token);
  return values.map((value) => formatAmount(value, known));
}

/** ERC-20 errors do not name their token. The SDK checks its own payments first, so in a pool it is the share. */
const shares = (value: bigint, { share }: Context): string =>
  share ? formatAmount(value, share) : `${value} smallest units`;

const needsRole = ([account]: [string]): string => `${account} may not do this. Use the account that holds the role.`;
const badAddress = ([address]: [string]): string => `${address} cannot be used here. Check the address.`;
const badSignature = (): string => "The signature is not valid. Sign again with the account that holds the tokens.";
const badUpgrade = (): string => "The new code is not a UUPS implementation for this proxy. Check its address.";
const tooLarge = (): string => "An amount is too large to be counted. Use a smaller one.";

const TRANSFERS: Sentences<Context> = {
  ZeroAmount: () => "The amount is zero, or so small that it rounds to zero. Use a larger one.",
  InvalidReceiver: ([receiver]: [string]) => `Whatever went to ${receiver} would be lost. Name another receiver.`,
  InsufficientCash: ([asked, free]: [bigint, bigint], { asset }) =>
    `The pool has ${formatAmount(free, asset)} free, less than ${formatAmount(asked, asset)}. Take less, or wait for repayments.`,
  async TransferShort([token, asked, received]: [string, bigint, bigint], _, at) {
    const [sent, arrived] = await amounts(at, token, asked, received);
    return `Of ${sent} only ${arrived} would arrive. Use a token that takes no fee on transfers.`;
  },
  async PermitFailed([token, amount]: [string, bigint], _, at) {
    return `The token refused the permit for ${(await amounts(at, token, amount)).join()}. Approve it in a transaction instead.`;
  },
  SafeERC20FailedOperation: ([token]: [string]) =>
    `The token at ${token} refused the transfer. Check your balance and allowance.`,
  ERC20InsufficientBalance: ([holder, held, needed]: [string, bigint, bigint], market) =>
    `${holder} holds ${shares(held, market)}, and this takes ${shares(needed, market)}. Use less.`,
  ERC20InsufficientAllowance: ([spender]: [string]) =>
    `${spender} is not allowed to move that many tokens. Raise its allowance.`,
  ERC20InvalidApprover: badAddress,
  ERC20InvalidReceiver: badAddress,
  ERC20InvalidSender: badAddress,
  ERC20InvalidSpender: badAddress,
  ERC2612ExpiredSignature: ([deadline]: [bigint]) => `The permit lapsed on ${formatTime(deadline)}. Sign a new one.`,
  ERC2612InvalidSigner: badSignature,
  ECDSAInvalidSignature: badSignature,
  ECDSAInvalidSignatureLength: badSignature,
  ECDSAInvalidSignatureS: badSignature,
  InvalidAccountNonce: badSignature,
  InsufficientBalance: ([held, needed]: [bigint, bigint]) =>
    `The contract holds ${formatAmount(held, COIN)}, less than ${formatAmount(needed, COIN)}. Take the wrapped token instead.`,
};

const SWAPS_AND_PRICES: Sentences<Context> = {
  RouterNotListed: ([router]: [string]) => `The admin has not listed the router at ${router}. Use a listed one.`,
  InvalidPath: ([from, to]: [string, string]) =>
    `The swap path is wrong. Give two to four tokens, from ${from} to ${to}.`,
  async OutputTooLow([token, received, minimum]: [string, bigint, bigint], _, at) {
    const [got, least] = await amounts(at, token, received, minimum);
    return `You would get ${got}, less than your minimum of ${least}. Try again, or allow more slippage.`;
  },
  async InputNotSpent([token, unspent]: [string, bigint], _, at) {
    return `The router left ${(await amounts(at, token, unspent)).join()} unspent. Use another router.`;
  },
  async FillOffOracle([token, received, minimum]: [string, bigint, bigint], _, at) {
    const [got, least] = await amounts(at, token, received, minimum);
    return `The swap would give ${got}, and the oracle's price demands ${least}. Swap less, or wait until the prices agree.`;
  },
  PairNotSupported: ([base, quote]: [string, string]) =>
    `The oracle has no price between ${base} and ${quote}. Use tokens that it knows.`,
  StalePrice: ([, updatedAt, maxAge]: [string, bigint, bigint]) =>
    `The price dates from ${formatTime(updatedAt)}, and is trusted for ${formatDuration(maxAge)}. Wait for a new one; repaying works meanwhile.`,
  InvalidPrice: ([feed]: [string]) =>
    `The feed at ${feed} gives no usable price. Wait until it does; repaying works meanwhile.`,
  ZeroPrice: ([token]: [string]) =>
    `The oracle values the token at ${token} at nothing. Wait until it has a price; repaying works meanwhile.`,
  FeedFailed: ([feed]: [string]) =>
    `The feed at ${feed} does not answer. Wait until it does; repaying works meanwhile.`,
  SequencerDown: () =>
    "The rollup's sequencer is down or has only just come back. Wait until prices are trusted again.",
};

const GOVERNANCE: Sentences<Context> = {
  Paused: ([switches]: [bigint]) =>
    `The guardian has paused ${Number(switches) & SWITCHES.newRisk ? "new deposits and loans" : "liquidations, and with them new debt"} here. You can still repay, add collateral and withdraw.`,
  Unauthorized: needsRole,
  OwnableUnauthorizedAccount: needsRole,
  OwnableInvalidOwner: badAddress,
  OutOfBounds: ([setting, value, min, max]: [string, bigint, bigint, bigint]) =>
    `The value ${value} for ${setting} is out of bounds. Choose one from ${min} to ${max}, on the contract's scale.`,
  InvalidAddress: ([setting, address]: [string, string]) =>
    `${address} cannot serve as the ${setting}. Check the address.`,
  AlreadyListed: ([market]: [string]) => `The registry lists ${market} already. Use it as it is.`,
  NameTaken: ([name]: [string]) => `A market is called "${name}" already. Choose another name.`,
  NotListed: ([market]: [string]) => `The registry does not list ${market}. Check the address.`,
  AccessManagerAlreadyScheduled: () => "That change is scheduled already. Wait for it, or cancel it.",
  AccessManagerBadConfirmation: () => "Only the holder can give up a role. Confirm with your own address.",
  AccessManagerExpired: () => "That change was not carried out within a week of its time. Schedule it again.",
  AccessManagerInvalidInitialAdmin: badAddress,
  AccessManagerLockedFunction: () => "Who may call that function is fixed. Choose another function.",
  AccessManagerLockedRole: () => "That role cannot be changed. Choose another role.",
  AccessManagerNotReady: () => "The admin's delay has not passed. Carry the change out later.",
  AccessManagerNotScheduled: () => "That change has to wait for the admin's delay. Schedule it first.",
  AccessManagerUnauthorizedAccount: needsRole,
  AccessManagerUnauthorizedCall: needsRole,
  AccessManagerUnauthorizedCancel: needsRole,
  AccessManagerUnauthorizedConsume: needsRole,
  ERC1967InvalidImplementation: badUpgrade,
  UUPSUnsupportedProxiableUUID: badUpgrade,
  UUPSUnauthorizedCallContext: () => "That call went to the wrong one of proxy and implementation. Check the address.",
  ERC1967NonPayable: () => "An upgrade takes no native coin. Send none.",
  ERC1967ProxyUninitialized: () => "A proxy must be initialised as it is created. Give it the call to `initialize`.",
  InvalidInitialization: () => "That contract is initialised already, or is an implementation. Use a new proxy.",
  NotInitializing: () => "That step belongs to initialisation. Call `initialize` on a new proxy.",
};

const OTHER: Sentences<Context> = {
  Reentered: () => "The market was called again in the middle of an action. Make the calls one after the other.",
  BatchTooLarge: () => "Too many reads went into one call. Send fewer at once.",
  AddressEmptyCode: ([address]: [string]) => `There is no contract at ${address}. Check the address and the network.`,
  FailedCall: () => "A call to another contract failed without a reason. Check that the receiver can take the payment.",
  SafeCastOverflowedUintDowncast: tooLarge,
  Overflow: tooLarge,
  FullMulDivFailed: tooLarge,
  InvalidShortString: () => "The token's name is damaged. Use another token.",
  StringTooLong: ([text]: [string]) => `"${text}" is too long. Use at most 31 bytes.`,
  FaucetResting: ([, until]: [string, bigint]) =>
    `The faucet gives each token once a day. Come back on ${formatTime(until)}.`,
  NotSandboxToken: ([token]: [string]) => `${token} is not a sandbox token. Choose one that is.`,
  Error: ([reason]: [string]) => `A token or the router refused, saying "${reason}". Check the amounts and try again.`,
  Panic: ([code]: [bigint]) => `A contract's arithmetic failed (panic ${code}). Check the amounts and try again.`,
};

/** A sentence for each error of the core, the oracles, the sandbox and the libraries under them. */
export const CORE_SENTENCES: Sentences<Context> = { ...TRANSFERS, ...SWAPS_AND_PRICES, ...GOVERNANCE, ...OTHER };
