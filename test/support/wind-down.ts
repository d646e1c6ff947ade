// Everybody repays and leaves each market of the example. Each lender gets what it was quoted, and only dust stays.
import { expect } from "chai";
import type { AddressLike } from "ethers";
import type { AllMarkets, Person } from "./all-markets";
import { DAY } from "./clock";
import { ALL, units } from "./core";
import { LOAN, STAGES } from "./firstloss";

type Token = AllMarkets["usdc"];
type Wait = (seconds: number) => Promise<unknown>;

/** What rounding and the virtual shares leave behind. */
async function expectDust(token: Token, holder: AddressLike) {
  expect(await token.balanceOf(holder)).to.be.at.most((await token.decimals()) === 18n ? 10n ** 6n : 100n);
}

async function expectPaid(token: Token, to: Person, amount: bigint, send: () => Promise<unknown>) {
  const before = await token.balanceOf(to);
  await send();
  expect((await token.balanceOf(to)) - before).to.equal(amount);
}

async function pairs({ pairs, users, usdc, admin }: AllMarkets) {
  for (const { pair, collateral } of pairs) {
    for (const user of users) {
      const { debt, collateral: posted } = await pair.accountState(user);
      if (debt > 0n) await expectPaid(usdc, user, -debt, () => pair.connect(user).repayAsset(ALL, user));
      if (posted > 0n) await expectPaid(collateral, user, posted, () => pair.connect(user).removeCollateral(ALL, user));
    }
    for (const user of users) {
      const { claim } = await pair.accountState(user);
      if (claim > 0n) await expectPaid(usdc, user, claim, () => pair.connect(user).redeem(ALL, user, user));
    }
    if ((await pair.marketState()).feeClaim > 0n) await pair.withdrawFees(ALL, admin);
    await expectDust(usdc, pair);
    expect(await collateral.balanceOf(pair)).to.equal(0);
  }
}

async function lines({ lines, person, usdc, weth }: AllMarkets) {
  for (const { line, escrow, spigot, borrower } of lines) {
    for (const { id, principal } of (await line.lineState()).positions)
      await (principal > 0n ? line.depositAndClose() : line.close(id));
    for (const { id, lender, token, deposit, interestRepaid } of await line.positions(0, ALL)) {
      const claim = deposit + interestRepaid;
      const leave = () => line.connect(person(lender)).withdraw(id, ALL);
      if (claim > 0n) await expectPaid(token === usdc.target ? usdc : weth, person(lender), claim, leave);
    }
    for (const token of [usdc, weth]) {
      if (escrow && spigot) {
        if ((await token.balanceOf(escrow)) > 0n) await escrow.releaseCollateral(ALL, token, borrower);
        if ((await spigot.balances(token)).pushed > 0n) await spigot.claimPushed(token);
        const { ownerTokens, operatorTokens } = await spigot.balances(token);
        if (operatorTokens > 0n) await spigot.claimOperatorTokens(token);
        if (ownerTokens + (await line.reserve(token)) > 0n) await line.sweep(borrower, token, ALL);
      }
      for (const holder of [line, escrow, spigot]) if (holder) expect(await token.balanceOf(holder)).to.equal(0);
    }
  }
}

async function staking({ staking, users, senior, reward, curvePool, lpToken }: AllMarkets) {
  for (const user of users) {
    for (const { tokenId, amount, claimable } of await staking.positionsOf(user, 0, ALL)) {
      if (amount > 0n) await staking.connect(user).unstake(tokenId, ALL);
      if (claimable > 0n) await expectPaid(reward, user, claimable, () => staking.connect(user).getReward(tokenId));
    }
    const held = await lpToken.balanceOf(user);
    if (held > 0n) await curvePool.connect(user).remove_liquidity(held, [0, 0]);
  }
  await staking.removeRewards(ALL);
  expect([await senior.balanceOf(staking), await lpToken.balanceOf(staking)]).to.deep.equal([0, 0]);
  await expectDust(reward, staking);
}

async function desk({ desk, senior, users, person, usdc, admin }: AllMarkets, wait: Wait) {
  for (const { line, borrower } of await desk.lineStates(0, ALL)) {
    const own = desk.connect(person(borrower));
    if ((await desk.bookedDebt(line)).balance > 0n) await own.payOff(line);
    if ((await usdc.balanceOf(line)) > 0n) await own.returnSurplus(line, borrower);
  }
  await wait(90 * DAY);
  for (const user of users) {
    // The transaction limit may call for several.
    for (let shares; (shares = await senior.maxRedeem(user)) > 0n;) {
      const quote = await senior.previewRedeem(shares);
      await expectPaid(usdc, user, quote, () => senior.connect(user).redeem(shares, user, user));
    }
  }
  await senior.withdrawReserve(ALL, admin);
  await expectDust(usdc, senior);
}

async function firstloss({ growth, loanDesk, users, manager, admin, usdc }: AllMarkets, wait: Wait) {
  const managed = growth.connect(manager);
  for (const user of users) {
    for (const { id, loan } of await loanDesk.loansOf(user, 0, ALL))
      if ([LOAN.outstanding, LOAN.defaulted].includes(loan.status)) await loanDesk.connect(user).repay(id, ALL);
  }
  for (const id of await loanDesk.applicationsAt(STAGES.holdingCash, 0, ALL))
    await loanDesk.connect(manager).cancelLoan(id);
  await wait(90 * DAY);
  await managed.close();
  if ((await growth.balanceStaked()) > 0n) await managed.unstake(ALL);
  for (const user of users) {
    const shares = await growth.balanceOf(user);
    if ((await growth.previewRedeem(shares)) === 0n) continue;
    await growth.connect(user).requestWithdrawalAllowance(ALL);
    await wait(60);
    await expectPaid(usdc, user, await growth.previewRedeem(shares), () =>
      growth.connect(user).redeem(shares, user, user),
    );
  }
  const { stakerEarnings, protocolFees } = await growth.marketState();
  if (stakerEarnings > 0n) await managed.withdrawStakerEarnings(ALL, manager);
  if (protocolFees > 0n) await growth.withdrawFees(ALL, admin);
  // The seed's one share stays, with the exit fees that fell to it.
  expect(await growth.totalSupply()).to.be.closeTo(units(1), 10n ** 14n);
  expect(await usdc.balanceOf(growth)).to.equal(await growth.totalAssets());
}

async function iTokens({ iTokens, users, person, admin, reward }: AllMarkets) {
  for (const { pool, book, mining, asset, collateral } of iTokens) {
    for (const { loanId, borrower, collateral: posted } of await book.getActiveLoans(0, ALL)) {
      const close = () => book.connect(person(borrower)).closeWithDeposit(loanId, borrower, ALL);
      await expectPaid(collateral, person(borrower), posted, close);
    }
    for (const user of users) {
      const { assets, rewards, claimable } = await book.accountState(user);
      const leave = () => pool.connect(user)["burn(address,uint256,bool)"](user, ALL, true);
      if (assets > 0n) await expectPaid(asset, user, assets, leave);
      if (rewards > 0n) await expectPaid(reward, user, rewards, () => mining.connect(user).claimReward(user));
      for (const [index, token] of [asset, collateral].entries())
        if (claimable[index] > 0n) await book.connect(user).claim(token, user);
    }
    const state = await book.marketState();
    if (state.fees > 0n) await book.withdrawFees(asset, admin);
    if (state.collateral[0].fees > 0n) await book.withdrawFees(collateral, admin);
    await expectDust(asset, pool);
    expect(await collateral.balanceOf(pool)).to.equal(0);
  }
}

/** The users must be funded. */
export async function windDown(all: AllMarkets, wait: Wait) {
  for (const market of [pairs, lines, iTokens, staking, desk, firstloss]) await market(all, wait);
}
