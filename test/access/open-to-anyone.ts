// The functions that do not check who calls them, beyond the caller's own balances and allowances. Each other function
// that writes must refuse a stranger. The market pages in docs/markets say who may call those.

const WALLET = "multicall applyPermit";
const SHARES = `${WALLET} deposit mint withdraw redeem approve permit transfer transferFrom`;

export const OPEN_TO_ANYONE: Record<string, string> = {
  // These three concern only the caller's own role or its own scheduled changes.
  Authority: "multicall renounceRole cancel consumeScheduledOp",
  Registry: "",
  Beacon: "",
  PriceRouter: "",

  PairFactory: "createStandardPair",
  LendingPair: `${SHARES} addInterest updateExchangeRate borrowAsset addCollateral removeCollateral repayAsset repayAmount
    liquidate leveragedPosition repayAssetWithCollateral`,
  PairLiquidator: "liquidate",

  LineFactory: "deployLine deploySecuredLine deploySecuredLineWithConfig",
  LineOfCredit: `${WALLET} accrueInterest depositAndRepay payFacilityFee liquidate repayFromRevenue claimToReserve useAndRepay`,
  Escrow: `${WALLET} addCollateral`,
  Spigot: `${WALLET} claimPushed claimRevenue`,
  // Each caller writes only its own records.
  InterestRateCredit: "setRate accrueInterest",

  DeskFactory: "",
  SeniorPool: `${SHARES} withdrawInFidu assessDue`,
  CreditDesk: `${WALLET} pay payOff assessCreditLine assessDue`,
  CreditLine: "",

  StakingFactory: "",
  StakingRewards: `${WALLET} stake depositAndStake depositWithPermitAndStake depositToCurve depositToCurveAndStake
    depositToCurveAndStakeFrom kick assessDue setApprovalForAll`,

  FirstLossFactory: "",
  FirstLossPool: `${SHARES} requestWithdrawalAllowance settleYield defaultDue`,
  LoanDesk: `${WALLET} requestLoan repay repayOnBehalf defaultLoan defaultDue`,

  LoanTokenFactory: "",
  LoanToken: `${SHARES} burn borrow marginTrade marginTradeAffiliate`,
  LoanBook:
    "liquidate liquidateWithCallback rollover settle depositCollateral extendLoanDuration claim withNativePayout",
  LiquidityMining: `${WALLET} deposit withdraw claimReward loadRewards`,
  LoanLiquidator: "liquidate",
};
