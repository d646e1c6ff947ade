import type { ContractTransactionResponse } from "ethers";

/** What a file in `markets/` exports. */
export interface MarketBenchmark {
  /** Gas by row, under the names in `figures.json`. */
  gasRows(): Promise<Record<string, number>>;
  /** Gas by operation and number of open loans, for markets that promise costs that hardly grow. */
  scaling?(): Promise<Record<string, Record<number, number>>>;
}

/** The gas on the transaction's receipt: base cost and calldata included, refunds deducted. */
export async function gasOf(sent: Promise<ContractTransactionResponse>): Promise<number> {
  const receipt = await (await sent).wait();
  if (receipt === null) throw new Error("The transaction was not mined.");
  return Number(receipt.gasUsed);
}
