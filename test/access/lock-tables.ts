/** Every other function that writes must refuse a call from inside a callback. */
export const NEEDS_NO_LOCK = [
  // These move only the caller's own shares or positions, or its allowances.
  ...["transfer", "transferFrom", "safeTransferFrom", "approve", "permit", "applyPermit", "setApprovalForAll"],
  // These pass the call on to a function that takes a lock.
  ...[
    "multicall",
    "withNativePayout",
    "depositWithPermitAndStake",
    "StakingRewards.assessDue",
    "LiquidityMining.withdraw",
  ],
  // This one only reports the oracle's answer, and that one has run already.
  ...["updateExchangeRate", "initialize"],
  // The admin's, which book no interest and move no money.
  ...["pause", "unpause", "upgradeToAndCall", "setApprovedLenders", "setApprovedBorrowers", "setAdmitted"],
  ...["CreditDesk.setSettings", "setUnderwriterGovernanceLimit", "setBaseURI", "setPriceBand", "setVestingLength"],
];

const PRICES = `totalAssets convertToAssets convertToShares previewDeposit previewMint previewWithdraw previewRedeem
  maxDeposit maxMint maxWithdraw maxRedeem`;

/** The views that must refuse too, as they could show the books before the tokens have moved. */
export const GUARDED_VIEWS: Record<string, string> = {
  LendingPair: `${PRICES} marketState accountState liquidatable`,
  SeniorPool: `${PRICES} marketState accountState accruedInterest`,
  CreditDesk: "lineState lineStates getNextPaymentAmount payoffQuote linesWithUnseenMoney",
  FirstLossPool: `${PRICES} marketState poolFunds poolFundsLimit liquidity strategyLiquidity balances currentAPY
    sharesToFunds fundsToShares assetBalanceOf balanceStaked amountDepositable amountWithdrawable amountUnstakable
    withdrawalAllowances`,
  LoanDesk: "lentFunds weightedAvgAPR",
  LoanToken: `${PRICES} tokenPrice totalAssetSupply marketLiquidity assetBalanceOf profitOf borrowInterestRate
    avgBorrowInterestRate nextBorrowInterestRate supplyInterestRate nextSupplyInterestRate calculateSupplyInterestRate
    getMaxEscrowAmount getEstimatedMarginDetails getBorrowAmountForDeposit getDepositAmountForBorrow`,
  LoanBook: "marketState accountState getLoan getActiveLoans getDueLoans getUserLoans",
};
