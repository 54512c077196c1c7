/** A fault that the operator can put right. It is printed as one line, with no stack. */
export class OperatorError extends Error {
  override name = "OperatorError";
}

/** Stops the start, with one line that says what is wrong with a setting. */
export function refuseSetting(problem: string): never {
  throw new OperatorError(`Bad setting: ${problem}.`);
}
