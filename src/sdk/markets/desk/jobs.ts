import type { Scope } from "../../actions/action";
import type { Snapshot } from "../../chain/chain";
import { readPages } from "../../chain/pages";
import type { Call } from "../../chain/send";
import type { Job } from "../../market";
import { type Desk, deskAt, poolAt } from "./desk";
import { allLines, isWorkDue } from "./reads";

/** Few enough that the dearest assessments fit one transaction. */
export const ASSESSMENTS_PER_CALL = 25;
const LINES_PER_SCAN = 1_000;

/** The assessments that must come before an entry or an exit now. */
export async function dueWork({ at, market }: Pick<Scope<Desk>, "at" | "market">): Promise<Call[]> {
  const { nextWorkTime } = await deskAt(at, market).deskState();
  return isWorkDue(nextWorkTime, at)
    ? [await poolAt(at, market).assessDue.populateTransaction(ASSESSMENTS_PER_CALL)]
    : [];
}

function assessmentJob(market: Desk): Job {
  return {
    label: "assess the lines that are due",
    async plan(at) {
      const [call] = await dueWork({ at, market });
      return call && { call };
    },
  };
}

/** Money sent straight to a line counts only once a call has seen it, which should be before the due time. */
function transferJob(market: Desk, line: string): Job {
  return {
    label: `book the transfer to ${line}`,
    async plan(at) {
      const desk = deskAt(at, market);
      const unseen = await desk.linesWithUnseenMoney((await desk.lineState(line)).terms.id, 1);
      return unseen.length > 0 ? { call: await desk.assessCreditLine.populateTransaction(line) } : undefined;
    },
  };
}

export async function jobs(market: Desk, at: Snapshot): Promise<Job[]> {
  const desk = deskAt(at, market);
  const { lineCount, nextWorkTime } = await desk.deskState();
  const [lines, unseen] = await Promise.all([
    isWorkDue(nextWorkTime, at) ? allLines(market, at) : [],
    readPages(lineCount, LINES_PER_SCAN, (start, limit) => desk.linesWithUnseenMoney(start, limit)),
  ]);
  const due = lines.filter((line) => isWorkDue(line.nextWorkTime, at)).length;
  const batches = Array.from({ length: Math.ceil(due / ASSESSMENTS_PER_CALL) }, () => assessmentJob(market));
  return [...batches, ...unseen.map((line) => transferJob(market, line))];
}
