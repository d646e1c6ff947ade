// Usage: npm run mutate -- [--retry] [AREA...]
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { Command } from "commander";
import { MARKET_MODULES } from "../../src/sdk/markets";
import equivalentFile from "./equivalent.json";
import { candidates, type Mutant } from "./mutants";
import { Workshop } from "./workshop";

const SEED = "usance";
const PER_AREA = 22;
const MARKETS: readonly string[] = MARKET_MODULES.map(({ kind }) => kind);
const AREAS = ["core", ...MARKETS];
const RESULTS = path.join(__dirname, "results.json");
/** Why each survivor behaves as the original does, by its id. */
const EQUIVALENT: Record<string, string> = equivalentFile;

interface Result extends Pick<Mutant, "area" | "kind"> {
  where: string;
  change: string;
  outcome: "caught" | "survived" | "invalid";
  by?: string;
}

const load = (): Record<string, Result> =>
  existsSync(RESULTS) ? (JSON.parse(readFileSync(RESULTS, "utf8")) as Record<string, Result>) : {};

/** Tests a mutant in one market: its own, or for shared code the first that has it. */
function judge(workshop: Workshop, mutant: Mutant): string | undefined {
  const affected = workshop.affected(mutant);
  const areaOf = ({ source }: { source: string }): string => source.split("/")[1] ?? "";
  const market = MARKETS.find((name) => affected.some((contract) => areaOf(contract) === name));
  const targets = affected.filter((contract) => areaOf(contract) === market || !MARKETS.includes(areaOf(contract)));
  if (targets.length === 0) return undefined;
  const own = [market, `conformance/${market}.test.ts`, `invariants/${market}.test.ts`, `sdk/${market}.test.ts`];
  const tests = [...(mutant.area === "core" ? ["core", "oracles"] : []), ...own];
  // The likeliest to fail go first.
  const places = mutant.kind === "modifier" ? ["access", ...tests] : [...tests, "access"];
  return workshop.try(mutant, targets, workshop.tests(places.map((place) => `test/${place}`)));
}

function runArea(workshop: Workshop, area: string, retry: boolean): Result[] {
  const drawn: Result[] = [];
  let controlled = false;
  for (const mutant of candidates(workshop.root, area, area === "core" ? ["core", "oracles"] : [area], SEED)) {
    if (drawn.length === PER_AREA) break;
    let result = load()[mutant.id];
    if (result === undefined || (retry && result.outcome === "survived" && !(mutant.id in EQUIVALENT))) {
      if (!controlled) {
        // A change that means nothing must pass, or a failure would prove nothing.
        const failure = judge(workshop, { ...mutant, replacement: `/**/ ${mutant.original}` });
        if (failure) throw new Error(`Without a mutant, "${failure}" fails.\n${workshop.lastFailure}`);
        controlled = failure === "";
      }
      const by = judge(workshop, mutant);
      result = {
        area,
        kind: mutant.kind,
        where: `${mutant.file}:${mutant.line}`,
        change: `${mutant.original} -> ${mutant.replacement || "nothing"}`.replace(/\s+/g, " "),
        outcome: by === undefined ? "invalid" : by === "" ? "survived" : "caught",
        by: by || undefined,
      };
      writeFileSync(RESULTS, `${JSON.stringify({ ...load(), [mutant.id]: result }, null, 2)}\n`);
    }
    if (result.outcome === "invalid") continue;
    drawn.push(result);
    const verdict = result.outcome === "survived" && mutant.id in EQUIVALENT ? "equivalent" : result.outcome;
    console.log(`${mutant.id} ${verdict.padEnd(10)} ${mutant.file}:${mutant.line}  ${result.change.slice(0, 90)}`);
    if (verdict === "survived") process.exitCode = 1;
  }
  return drawn;
}

new Command("npm run mutate --")
  .argument("[areas...]", `any of ${AREAS.join(", ")}; all by default`)
  .option("--retry", "test the survivors again")
  .action((named: string[], { retry = false }: { retry?: boolean }) => {
    const unknown = named.find((area) => !AREAS.includes(area));
    if (unknown !== undefined) throw new Error(`There is no area "${unknown}". Choose from ${AREAS.join(", ")}.`);
    const workshop = new Workshop();
    try {
      const drawn = (named.length > 0 ? named : AREAS).flatMap((area) => runArea(workshop, area, retry));
      console.log(`${drawn.filter(({ outcome }) => outcome === "caught").length} of ${drawn.length} mutants caught.`);
    } finally {
      workshop.close();
    }
  })
  .parse();
