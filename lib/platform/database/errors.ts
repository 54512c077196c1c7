const UNIQUE_VIOLATION = "23505";

interface DriverError {
  meta?: { driverAdapterError?: { cause?: { originalCode?: string; originalMessage?: string } } };
}

/** Whether PostgreSQL refused a write because of this unique index. Its message names the index in any language. */
export function violatesUnique(error: unknown, index: string): boolean {
  const cause = (error as DriverError | null)?.meta?.driverAdapterError?.cause;
  return cause?.originalCode === UNIQUE_VIOLATION && Boolean(cause.originalMessage?.includes(index));
}
