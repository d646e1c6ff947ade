export type { Action, Param, Plan, Scope } from "./actions/action";
export type { Preview, Progress } from "./actions/run";
export type { Snapshot } from "./chain/chain";
export { rpcProvider } from "./chain/rpc-provider";
export type { ActionOptions, BoundAction, MarketClient } from "./client";
export { connect, type ConnectOptions } from "./connect";
export { ConnectionError, DeclinedError, InputError, RefusalError, UsanceError } from "./errors/errors";
export * as abis from "./generated/abis";
export type * as contracts from "./generated/contracts";
export type { Chart, Fact, Market, MarketModule, Position, Summary } from "./market";
export { MARKET_MODULES } from "./markets";
export { NETWORKS } from "./networks";
export { type DeploymentRecord, parseRecord } from "./record";
export { ROLES, SWITCHES } from "./roles";
export type { SandboxClient } from "./sandbox";
export type { Movement, StatementOptions } from "./statement";
export type { Activity } from "./statement/history";
export {
  ALL,
  type Amount,
  formatAmount,
  formatDuration,
  formatPercent,
  formatTime,
  parseAddress,
  parseAmount,
  parseDate,
  parseDuration,
  parsePercent,
  parsePrice,
  type Token,
  USD,
  WAD,
} from "./units";
export type { Clients, Portfolio, Status, Usance } from "./usance";
