const queues = new Map<string, Promise<unknown>>();

/**
 * Runs this process's work for one key in sequence. This keeps a flood of requests for one account from taking every
 * connection and core. Correctness must not depend on it, because other instances have queues of their own.
 */
export async function inTurn<T>(key: string, work: (waited: boolean) => Promise<T>): Promise<T> {
  const ahead = queues.get(key);
  const result = ahead ? ahead.then(() => work(true)) : work(false);
  const done = result.catch(() => {});
  queues.set(key, done);
  try {
    return await result;
  } finally {
    if (queues.get(key) === done) queues.delete(key);
  }
}
