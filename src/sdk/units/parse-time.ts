import { InputError } from "../errors/errors";
import { quoted } from "../text";
import { parseDecimal, scaleDecimal, tidy } from "./decimal";
import { DAY, HOUR, WAD, YEAR } from "./scale";

const UNITS: readonly [RegExp, number][] = [
  [/^(s|secs?|seconds?)$/, 1],
  [/^(mins?|minutes?)$/, 60],
  [/^(h|hrs?|hours?)$/, HOUR],
  [/^(d|days?)$/, DAY],
  [/^(w|wks?|weeks?)$/, 7 * DAY],
  [/^(y|yrs?|years?)$/, YEAR],
];
const MAX_DURATION = 100 * YEAR;
const MAX_LENGTH = 80;

/** The seconds in a unit such as "day". A year has 365 days. */
export function parseTimeUnit(unit: string): number {
  const seconds = UNITS.find(([pattern]) => pattern.test(unit.toLowerCase()))?.[1];
  if (seconds !== undefined) return seconds;
  const problem = /^mo(nths?)?$/i.test(unit) ? "Months differ in length." : `${quoted(unit)} is no unit of time.`;
  throw new InputError(problem, "Use seconds, minutes, hours, days, weeks or years.");
}

/** Reads "180 days", "26 weeks" or "1d 12h" into seconds. */
export function parseDuration(typed: string): number {
  const text = tidy(typed).toLowerCase();
  if (text === "0") return 0;
  const terms = text.length > MAX_LENGTH ? [] : [...text.matchAll(/([^a-z]+)([a-z]+)(?:,? and |, | |)/gy)];
  if (text === "" || terms.map(([term]) => term).join("") !== text) {
    throw new InputError(`${quoted(text)} is not a length of time.`, "Write it with a unit, like 30 days.");
  }
  let scaled = 0n;
  for (const [, number = "", unit = ""] of terms) {
    scaled += (scaleDecimal(parseDecimal(number, true), 18) ?? 1n) * BigInt(parseTimeUnit(unit));
  }
  if (scaled % WAD !== 0n) throw new InputError(`${quoted(text)} is not a whole number of seconds.`, "Round it.");
  if (scaled / WAD > MAX_DURATION) throw new InputError(`${quoted(text)} is over 100 years.`, "Write a shorter time.");
  return Number(scaled / WAD);
}

const MONTHS = "january february march april may june july august september october november december".split(" ");
const CLOCK = /(?:[t ](?<clock>\d\d:\d\d)(?<second>:\d\d)?(?:\.0+)? ?(?<zone>z|utc|gmt|[+-]\d\d:?\d\d)?)?/.source;
const DATES = [
  /(?<year>\d{4})[-/.](?<month>\d\d?)[-/.](?<day>\d\d?)/,
  /(?<day>\d\d?)[ -](?<month>[a-z]{3,9})[ -](?<year>\d{4})/,
  /(?<month>[a-z]{3,9}) (?<day>\d\d?),? (?<year>\d{4})/,
].map((date) => new RegExp(`^${date.source}${CLOCK}$`));

/** Reads an ISO date, or one that names its month, into Unix seconds. A date without a time is midnight UTC. */
export function parseDate(typed: string): number {
  const text = tidy(typed).toLowerCase();
  const parts = DATES.map((pattern) => pattern.exec(text)?.groups).find((groups) => groups !== undefined);
  if (parts === undefined) {
    const problem = /^\d\d?[-/.]\d\d?[-/.]\d{2,4}$/.test(text)
      ? "may have the day or the month first"
      : "is not a date";
    throw new InputError(`${quoted(typed)} ${problem}.`, "Write it as year-month-day, like 2027-04-03.");
  }
  const { year = "", month = "", day = "", clock = "00:00", second = ":00", zone } = parts;
  if (zone === undefined && clock + second !== "00:00:00") {
    throw new InputError(
      `${quoted(typed)} names no time zone.`,
      "End it with Z for UTC, or with an offset like +02:00.",
    );
  }
  const monthNumber = /\d/.test(month) ? month : String(MONTHS.findIndex((name) => name.startsWith(month)) + 1);
  const date = `${year}-${monthNumber.padStart(2, "0")}-${day.padStart(2, "0")}`;
  const offset = zone?.replace(/^[a-z]+$/, "Z").replace(/^(.\d\d)(\d\d)$/, "$1:$2") ?? "Z";
  const time = Date.parse(`${date}T${clock}${second}${offset}`);
  // Date.parse rolls 30 February over into March.
  if (!(time >= 0) || !new Date(`${date}T00:00:00Z`).toISOString().startsWith(date)) {
    throw new InputError(`${quoted(typed)} is not a date on the calendar since 1970.`, "Check the month and the day.");
  }
  return time / 1000;
}
