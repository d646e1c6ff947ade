import { expect } from "chai";
import fc from "fast-check";
import { InputError } from "../../src/sdk/errors/errors";
import {
  formatAmount,
  formatHealth,
  formatPercent,
  parseAddress,
  parseAmount,
  parseDate,
  parseDuration,
  parseInteger,
  parsePercent,
  parsePrice,
  retypable,
} from "../../src/sdk/units";
import { fuzzing } from "../support/invariants";

const USDC = { symbol: "USDC", decimals: 6 };
const usdc = (text: string) => parseAmount(text, USDC);

describe("Amounts, times and percentages", () => {
  it("reads what is unambiguous", () => {
    expect(["5,000", "5000 usdc", "USDC 5,000.00", "5_000"].map(usdc)).to.deep.equal(Array(4).fill(5_000_000_000n));
    expect(["0.001", "1.0000", ".5"].map(usdc)).to.deep.equal([1_000n, 1_000_000n, 500_000n]);
    expect(["7.5%", "750 bps"].map(parsePercent)).to.deep.equal(Array(2).fill(75n * 10n ** 15n));
    expect(["26 weeks", "182d", "1d 12h"].map(parseDuration)).to.deep.equal([15_724_800, 15_724_800, 129_600]);
    expect(["2027-04-03", "3 April 2027", "2027-04-03T02:00+02:00"].map(parseDate)).to.deep.equal(
      Array(3).fill(Date.UTC(2027, 3, 3) / 1000),
    );
  });

  it("never guesses", () => {
    for (const text of ["1.000", "1,00", "-5", "1e6", "5k", "0.0000001", "5 DAI", "", "0x10"])
      expect(() => usdc(text), text).to.throw(InputError);
    for (const text of ["2027-02-30", "03/04/2027", "2027-04-03 14:00"])
      expect(() => parseDate(text)).to.throw(InputError);
    for (const text of ["30", "1 month", "0.5s"]) expect(() => parseDuration(text), text).to.throw(InputError);
  });

  it("shows figures without rounding them up", () => {
    expect([1_450_009_999n, 1_000_000n, 1n].map((value) => formatAmount(value, USDC))).to.deep.equal([
      "1,450.00 USDC",
      "1 USDC",
      "0.000001 USDC",
    ]);
    expect([formatHealth(10n ** 18n - 1n), formatPercent(75n * 10n ** 15n)]).to.deep.equal(["0.99", "7.50%"]);
  });

  it("reads back every amount that it offers to be typed", () => {
    const amounts = fc.oneof(fc.bigInt(0n, 2n ** 128n - 1n), fc.bigInt(0n, 10n ** 7n));
    fc.assert(
      fc.property(amounts, fc.nat(18), (value, decimals) => {
        expect(parseAmount(retypable(value, decimals), { symbol: "T", decimals })).to.equal(value);
      }),
      fuzzing(2_000),
    );
  });

  it("gives any text a value or a clear refusal", () => {
    const pieces = fc.constantFrom(
      ..."0179.,_ -+%$/:Tz'",
      "000",
      "USDC",
      "bps",
      "days",
      "2027",
      "feb",
      "0x",
      "9".repeat(400),
    );
    const text = fc.oneof(
      fc.string({ unit: "binary" }),
      fc.array(pieces, { maxLength: 8 }).map((all) => all.join("")),
    );
    fc.assert(
      fc.property(text, (typed) => {
        for (const read of [usdc, parsePercent, parseDuration, parseDate, parseInteger, parsePrice, parseAddress]) {
          try {
            expect(Number(read(typed))).to.be.at.least(0);
          } catch (error) {
            expect(error)
              .to.be.instanceOf(InputError)
              .with.property("message")
              .not.match(/\p{Cc}/u);
          }
        }
      }),
      fuzzing(3_000),
    );
  });
});
