export const DEFAULT_POLL_MS = 300;

/**
 * How often to look for changes, or nothing if events will tell. CHOKIDAR_USEPOLLING beats even `poll: false`:
 * chokidar obeys it whatever it is asked, and then has none of the raw events that hints come from.
 */
export function pollIntervalOf(poll: boolean | number | undefined): number | undefined {
  if (poll) return poll === true ? DEFAULT_POLL_MS : poll;
  const { CHOKIDAR_USEPOLLING: wish = '', CHOKIDAR_INTERVAL: interval } = process.env;
  if (['', '0', 'false'].includes(wish.toLowerCase())) return undefined;
  return Number(interval) > 0 ? Number(interval) : DEFAULT_POLL_MS;
}
