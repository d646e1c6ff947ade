import { readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";

/** What the virtual shares may earn, in smallest units of the asset. */
export const VIRTUAL_SHARE_TOLERANCE = 50n;

export function readVectors(market: string) {
  const folder = process.env.VECTORS ?? path.join(__dirname, "../conformance/vectors");
  return JSON.parse(readFileSync(path.join(folder, `${market}.json`), "utf8"));
}

type Value = bigint | number | string | boolean;

/**
 * Counts what a replay compares and skips, and prints the closing line after the enclosing `describe`.
 * @param rules Each way in which this project differs from the original, by name, with its reason.
 */
export function tally<Rule extends string>(market: string, rules: Record<Rule, string>) {
  let compared = 0;
  const skipped = new Map<Rule, number>();

  after(() => {
    for (const [rule, count] of skipped) console.log(`      ${count} skipped by "${rule}": ${rules[rule]}`);
    const total = [...skipped.values()].reduce((sum, count) => sum + count, 0);
    console.log(`${market}: ${compared} values compared, ${total} skipped`);
  });

  return {
    /** Compares two integers, exactly unless a tolerance is given. */
    near(label: string, actual: Value, expected: Value, tolerance = 0n) {
      expect(BigInt(actual), label).to.be.closeTo(BigInt(expected), tolerance);
      compared += 1;
    },
    equal(label: string, actual: unknown, expected: unknown) {
      expect(actual, label).to.deep.equal(expected);
      compared += 1;
    },
    skipBy(rule: Rule, count = 1) {
      skipped.set(rule, (skipped.get(rule) ?? 0) + count);
    },
  };
}
