import { type Connection, RequestError } from './connection.js';

export interface Transfer {
  /** What a warning calls it. */
  name: string;
  /** Roughly the bytes that it holds in memory. */
  size: number;
  run(connection: Connection): Promise<void>;
}

export interface Refusal {
  transfer: Transfer;
  error: RequestError;
}

export interface Round {
  /** The transfers that failed by themselves, while the others went on. */
  refused: Refusal[];
  /** What ended the round early, or failed all of it. */
  failure?: unknown;
}

export const PARALLEL_REQUESTS = 16;
const MAX_BYTES_IN_FLIGHT = 48 << 20;
/** After so many failures in a row it is the server that is at fault, and not the entries. */
const MAX_REFUSALS_IN_A_ROW = 2 * PARALLEL_REQUESTS;
export const TOO_LARGE = 413;

/** Runs transfers side by side. It takes each from `transfers` only when there is room for it. */
export async function runTransfers(transfers: Iterable<Transfer>, connection: Connection): Promise<Round> {
  const round: Round = { refused: [] };
  const running = new Set<Promise<void>>();
  let bytesInFlight = 0;
  let refusalsInARow = 0;
  let hasAnyPassed = false;

  const run = async (transfer: Transfer): Promise<void> => {
    try {
      await transfer.run(connection);
      [hasAnyPassed, refusalsInARow] = [true, 0];
    } catch (error) {
      const isOwnFault =
        error instanceof RequestError && (error.status === TOO_LARGE || ++refusalsInARow < MAX_REFUSALS_IN_A_ROW);
      if (isOwnFault) round.refused.push({ transfer, error });
      else round.failure = connection.close(error);
    }
  };

  for (const transfer of transfers) {
    const isFull = (): boolean =>
      running.size >= PARALLEL_REQUESTS || bytesInFlight + transfer.size > MAX_BYTES_IN_FLIGHT;
    while (running.size > 0 && isFull()) await Promise.race(running);
    if (round.failure) break;
    bytesInFlight += transfer.size;
    const started: Promise<void> = run(transfer).then(() => {
      bytesInFlight -= transfer.size;
      running.delete(started);
    });
    running.add(started);
  }
  await Promise.all(running);
  if (!hasAnyPassed) round.failure ??= round.refused.find(({ error }) => error.status !== TOO_LARGE)?.error;
  return round;
}
