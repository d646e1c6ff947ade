/** Any failure that the SDK can put into words. Its message is fit to show as it is. */
export class UsanceError extends Error {
  override name = "UsanceError";
}

/** Something that a person typed cannot be read. */
export class InputError extends UsanceError {
  override name = "InputError";

  constructor(
    readonly problem: string,
    readonly fix: string,
  ) {
    super(`${problem} ${fix}`);
  }
}

/** A contract refused, or would refuse, an action. */
export class RefusalError extends UsanceError {
  override name = "RefusalError";

  /** @param errorName The contract's custom error, where it gave one. */
  constructor(
    message: string,
    readonly errorName?: string,
    readonly args: readonly unknown[] = [],
  ) {
    super(message);
  }
}

/** The RPC server did not answer, even after retries. */
export class ConnectionError extends UsanceError {
  override name = "ConnectionError";
}

/** The owner of the wallet chose not to sign. */
export class DeclinedError extends UsanceError {
  override name = "DeclinedError";
}
