import { plainText } from "../sdk/text";

/** Shows long work on standard error: on one line in a terminal, and in quarters in a log. */
export function progress(title: string): (done: number, total: number, step?: string) => void {
  let quarter = 0;
  return (done, total, step = "") => {
    if (process.stderr.isTTY) {
      const line = `${title}: ${done} of ${total}  ${done === total ? "" : plainText(step)}`.slice(
        0,
        (process.stderr.columns || 80) - 1,
      );
      process.stderr.write(`\r\x1b[K${line}${done === total ? "\n" : ""}`);
    } else if (Math.floor((4 * done) / total) > quarter) {
      quarter = Math.floor((4 * done) / total);
      console.error(`${title}: ${done} of ${total}`);
    }
  };
}
