import { takeSnapshot } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import fc from "fast-check";

/** The random part of one step. An action makes of it what it needs. */
export interface Draw {
  /** Picks from a list, such as the actors. A different `salt` gives an independent pick. */
  pick<T>(items: readonly T[], salt?: number): T;
  /** A part of `whole`: often all of it or a speck, otherwise anything between. */
  part(whole: bigint): bigint;
  /** An integer from `min` to `max`. */
  between(min: number, max: number): number;
}

export interface Machine<World> {
  setUp(): Promise<World>;
  /**
   * An action may be refused with a custom error, or return `false` when it has nothing to do. A panic, or any other
   * failure, fails the run.
   */
  actions: Record<string, (world: World, draw: Draw) => Promise<unknown>>;
  /** How often an action is drawn, where the default is 1. */
  weights?: Record<string, number>;
  /** Runs at the start of each sequence, to clear what `check` remembers between steps. */
  reset?(world: World): Promise<void> | void;
  /** Runs after every step. */
  check(world: World, action: string): Promise<void>;
  /** Ends each sequence: everybody repays and leaves. */
  windDown(world: World): Promise<void>;
  /** Sequences in CI. `FUZZ_RUNS` overrides it, as does `FUZZ_STEPS`, which counts the steps of all sequences. */
  runs?: number;
  steps?: number;
}

/** The settings of a property test that makes `runs` tries in CI. */
export const fuzzing = (runs: number) => ({
  seed: Number(process.env.FUZZ_SEED ?? 1),
  numRuns: Number(process.env.FUZZ_RUNS ?? runs),
});

const PARTS = 1_000_000;

function drawFrom(choice: number, size: number): Draw {
  return {
    pick: (items, salt = 0) => items[Math.floor(choice / 61 ** salt) % items.length],
    part: (whole) => (size < 0 ? (whole < -size ? whole : BigInt(-size)) : (whole * BigInt(size)) / BigInt(PARTS)),
    between: (min, max) => min + Math.floor((Math.abs(size) * (max - min)) / PARTS),
  };
}

const isRefusal = (error: unknown) => error instanceof Error && error.message.includes("reverted with custom error");

/** Runs seeded sequences of actions. `FUZZ_RUNS` and `FUZZ_SEED` deepen and vary them, and `FUZZ_PATH` replays one. */
export async function runMachine<World>(machine: Machine<World>) {
  const world = await machine.setUp();
  const start = await takeSnapshot();
  const successes = new Map(Object.keys(machine.actions).map((name) => [name, 0]));
  const names = [...successes.keys()].flatMap((name) => Array<string>(machine.weights?.[name] ?? 1).fill(name));
  const step = fc.noBias(
    fc.record({
      action: fc.constantFrom(...names),
      choice: fc.nat(),
      size: fc.oneof(
        { weight: 6, arbitrary: fc.integer({ min: 1, max: PARTS }) },
        { weight: 2, arbitrary: fc.constant(PARTS) },
        { weight: 1, arbitrary: fc.integer({ min: -3, max: -1 }) },
      ),
    }),
  );
  const length = machine.steps ?? 50;
  const { FUZZ_STEPS, FUZZ_PATH } = process.env;
  const settings = fuzzing(FUZZ_STEPS ? Math.ceil(Number(FUZZ_STEPS) / length) : (machine.runs ?? 8));

  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: length, maxLength: length }), async (steps) => {
      await start.restore();
      await machine.reset?.(world);
      for (const { action, choice, size } of steps) {
        try {
          const result = await machine.actions[action](world, drawFrom(choice, size));
          if (result !== false) successes.set(action, successes.get(action)! + 1);
        } catch (error) {
          if (!isRefusal(error)) throw error;
        }
        await machine.check(world, action);
      }
      await machine.windDown(world);
    }),
    // Shrinking replays the chain hundreds of times; the seed and the path reproduce the failure.
    { ...settings, endOnFailure: true, ...(FUZZ_PATH && { path: FUZZ_PATH, numRuns: 1 }) },
  );

  if (FUZZ_PATH) return;
  const idle = [...successes].filter(([, count]) => count === 0).map(([name]) => name);
  expect(idle, "actions that never succeeded").to.deep.equal([]);
  const succeeded = [...successes.values()].reduce((a, b) => a + b);
  if (FUZZ_STEPS) console.log(`${settings.numRuns * length} steps, ${succeeded} succeeded`);
}

/** For a call that a view has promised: a refusal fails the run too. */
export async function promised<T>(call: Promise<T>) {
  try {
    return await call;
  } catch (cause) {
    throw new Error("A call failed although a view promised that it would work", { cause });
  }
}
