import { UsanceError } from "../../src/sdk/errors/errors";
import { plainText } from "../../src/sdk/text";

export interface Problem {
  line?: number;
  /** Such as "markets.usdc-weth.maxLtv". */
  key?: string;
  cause: string;
  fix: string;
}

const MAX_SHOWN = 200;

function report(file: string, problems: readonly Problem[]): string {
  const sorted = [...problems].sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
  const lines = sorted
    .slice(0, MAX_SHOWN)
    .map(({ line, key, cause, fix }) =>
      plainText(`${file}${line === undefined ? "" : `:${line}`}: ${key ? `${key}: ` : ""}${cause} ${fix}`),
    );
  if (problems.length > MAX_SHOWN) lines.push(`... and ${problems.length - MAX_SHOWN} more.`);
  if (problems.length > 1) lines.push(`${problems.length} problems in all.`);
  return lines.join("\n");
}

/** A deployment file was refused. The message has one line for each problem. */
export class FileError extends UsanceError {
  override name = "FileError";

  constructor(
    readonly file: string,
    readonly problems: readonly Problem[],
  ) {
    super(report(file, problems));
  }
}
