const FIRST_RETRY_MS = 50;
const LONGEST_RETRY_MS = 1000;

/** Resolves after a time, or as soon as `signal` aborts. */
export function pause(milliseconds: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      signal.removeEventListener('abort', end);
      resolve();
    };
    const timer = setTimeout(end, signal.aborted ? 0 : milliseconds);
    signal.addEventListener('abort', end);
  });
}

export function pauseBeforeRetry(failures: number, signal: AbortSignal): Promise<void> {
  return pause(Math.min(FIRST_RETRY_MS * 2 ** failures, LONGEST_RETRY_MS), signal);
}

/** Gives `request` a signal of its own, because Node's fetch leaves a listener on every signal that it is given. */
export async function withOwnSignal<T>(signal: AbortSignal, request: (own: AbortSignal) => Promise<T>): Promise<T> {
  signal.throwIfAborted();
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  signal.addEventListener('abort', abort);
  try {
    return await request(controller.signal);
  } finally {
    signal.removeEventListener('abort', abort);
  }
}
