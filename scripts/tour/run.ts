import type { LocalDeployment } from "../../deploy/local";
import { UsanceError } from "../../src/sdk/errors/errors";
import { DAY } from "../../src/sdk/units";
import { Stage, type Tour, TOUR_DAYS } from "./stage";
import { TOURS } from "./tours";

/** A file may have hundreds of markets. The first few of each type are enough to look at. */
const MARKETS_PER_TYPE = 3;

export interface TourOptions {
  tours?: readonly Tour[];
  say?: (day: number, market: string, text: string) => void;
}

/**
 * Plays the tours of all markets on one calendar, and ends on its last day.
 * @returns Why each tour that stopped early did so. A file's own settings may forbid a step, which is no failure.
 */
export async function runTour(local: LocalDeployment, { tours = TOURS, say }: TourOptions = {}): Promise<string[]> {
  const { provider, deployment } = local;
  const clock = async (): Promise<number> => (await provider.getBlock("latest"))?.timestamp ?? 0;
  const start = await clock();
  let today = 0;

  let playing = tours.flatMap((tour) =>
    deployment.markets
      .filter(({ type }) => type === tour.type)
      .slice(0, MARKETS_PER_TYPE)
      .map(({ name, settings }) => ({
        name,
        day: 0,
        scenes: tour.play(new Stage(local, name, (text) => say?.(today, name, text)), settings),
      })),
  );

  async function goTo(day: number): Promise<void> {
    today = Math.max(today, day);
    if (start + today * DAY > (await clock())) await provider.send("evm_mine", [start + today * DAY]);
  }

  const stops: string[] = [];
  while (playing.length > 0) {
    const next = playing.reduce((a, b) => (b.day < a.day ? b : a));
    await goTo(next.day);
    const { done, value } = await next.scenes.next().catch((error: unknown) => {
      if (!(error instanceof UsanceError)) throw error;
      stops.push(`The tour of ${next.name} stopped on day ${today}: ${error.message}`);
      return { done: true, value: undefined } as const;
    });
    if (done) playing = playing.filter((each) => each !== next);
    else next.day = Math.min(value, TOUR_DAYS);
  }
  await goTo(TOUR_DAYS);
  return stops;
}
