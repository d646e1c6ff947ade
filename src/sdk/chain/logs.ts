import type { Log, Provider, TopicFilter } from "ethers";
import { isTooLarge } from "./faults";
import { type Patience, retry } from "./retry";

export interface LogFilter {
  address?: string | string[];
  topics: TopicFilter;
}

/** Blocks this near the tip may still be replaced, so they are read again each time. */
const REORG_DEPTH = 128;

/** Reads logs in ranges as wide as the server allows. */
export class LogReader {
  private widest = Infinity;
  private readonly seen = new Map<string, { next: number; values: Set<string> }>();

  constructor(
    private readonly provider: Provider,
    private readonly patience: Patience,
  ) {}

  async between(filter: LogFilter, first: number, last: number): Promise<Log[]> {
    const pages: Log[][] = [];
    for (let fromBlock = first; fromBlock <= last;) {
      const toBlock = Math.min(last, fromBlock + this.widest - 1);
      try {
        pages.push(await retry(this.patience, () => this.provider.getLogs({ ...filter, fromBlock, toBlock })));
        fromBlock = toBlock + 1;
      } catch (error) {
        if (!isTooLarge(error) || toBlock === fromBlock) throw error;
        this.widest = Math.ceil((toBlock - fromBlock + 1) / 2);
      }
    }
    return pages.flat();
  }

  /** Every value that one topic of an event has had. A later call reads only the newest blocks. */
  async topicValues(filter: LogFilter, topic: number, first: number, last: number): Promise<string[]> {
    const key = JSON.stringify([filter, topic]);
    const seen = this.seen.get(key) ?? { next: first, values: new Set<string>() };
    for (const log of await this.between(filter, Math.min(seen.next, last), last))
      seen.values.add(log.topics[topic] ?? "");
    this.seen.set(key, { next: Math.max(first, last - REORG_DEPTH), values: seen.values });
    return [...seen.values];
  }
}
