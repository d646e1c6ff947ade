import type { ContractTransactionResponse } from "ethers";
import { DAY, warp } from "../../../test/support/clock";
import { deployCore, deployToken, fund, units } from "../../../test/support/core";
import { ethers } from "../../../test/support/hardhat";
import { deployLineMarket, idOf, pushing, TERM, usd } from "../../../test/support/line";
import { gasOf } from "../measure";

type Send = () => Promise<ContractTransactionResponse>;
type Rows = Record<string, number>;

const DEPOSIT = usd(100_000);
const DRAW = usd(10_000);
const FIRST = idOf(1);
/** $1 for a token with 6 decimals, as the oracle takes it. */
const DOLLAR = units(1, 30);

/** The gas of transactions that start a day after the last one, and follow each other by a second. */
async function nextDay(...sends: Send[]): Promise<number> {
  let gas = 0;
  for (const [index, send] of sends.entries()) {
    await warp(index === 0 ? DAY : 1);
    gas += await gasOf(send());
  }
  return gas;
}

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- the fixture's type is inferred
async function setUp() {
  const [credit, collateral] = [await deployToken("USDC", 6), await deployToken("GOLD", 6)];
  const oracle = await ethers.deployContract("SlotOracle");
  for (const token of [credit, collateral]) await oracle.setPrice(token, DOLLAR);
  return { ...(await deployLineMarket(await deployCore(), oracle, [credit, collateral])), credit, collateral, oracle };
}

async function plainRows(): Promise<Rows> {
  const { factory, created, credit, borrower, alice, bob } = await setUp();
  const creation = factory.connect(borrower).deployLine(TERM);
  const create = await gasOf(creation);
  const { line, lend } = await created(creation);
  await lend(alice, DEPOSIT, 1_000, 100);
  return {
    create,
    addCredit: await nextDay(
      () => line.connect(bob).addCredit(1_000, 100, DEPOSIT, credit, bob),
      () => line.addCredit(1_000, 100, DEPOSIT, credit, bob),
    ),
    borrowFirst: await nextDay(() => line.borrow(FIRST, DRAW)),
    borrowAgain: await nextDay(() => line.borrow(FIRST, DRAW)),
    repay: await nextDay(() => line.depositAndRepay(usd(5_000))),
    withdraw: await nextDay(async () => line.connect(alice).withdraw(FIRST, (await line.credits(FIRST))[3])),
    setRates: await nextDay(
      () => line.connect(alice).setRates(FIRST, 1_200, 200),
      () => line.setRates(FIRST, 1_200, 200),
    ),
    close: await nextDay(() => line.depositAndClose()),
  };
}

async function tenLenderRows(): Promise<Rows> {
  const { openLine, credit, users, stranger } = await setUp();
  const { line, lend } = await openLine();
  const lenders = users.slice(6, 16);
  await fund(credit, lenders, usd(1_000_000), [line]);
  for (const lender of lenders) await line.borrow(await lend(lender, DEPOSIT, 1_000, 100), DRAW);
  const accrue: Send = () => line.connect(stranger).accrueInterest();
  await nextDay(accrue);
  return { accrueTen: await nextDay(accrue) };
}

async function securedRows(): Promise<Rows> {
  const { factory, created, credit, collateral, oracle, arbiter, borrower, alice, carol, stranger } = await setUp();
  const creation = factory.connect(borrower).deploySecuredLineWithConfig(TERM, 3_000, 90);
  const createSecured = await gasOf(creation);
  const { line, escrow, spigot, lend } = await created(creation);
  await escrow.connect(arbiter).enableCollateral(collateral);
  await escrow.addCollateral(usd(50_000), collateral);
  await spigot.connect(arbiter).addSpigot(carol, pushing(90));
  await lend(alice, DEPOSIT, 1_000, 100);

  const borrowSecured = await nextDay(() => line.borrow(FIRST, DRAW));
  await nextDay(() => line.borrow(FIRST, DRAW));
  await credit.connect(carol).transfer(spigot, usd(1_000));
  const repayFromRevenue = await nextDay(() => line.connect(arbiter).repayFromRevenue());
  await oracle.setPrice(collateral, DOLLAR / 10n);
  const liquidate = await nextDay(() => line.connect(stranger).liquidate(usd(1_000), collateral, usd(10_000)));
  return { createSecured, borrowSecured, repayFromRevenue, liquidate };
}

export async function gasRows(): Promise<Rows> {
  return { ...(await plainRows()), ...(await tenLenderRows()), ...(await securedRows()) };
}
