import type { RanklineError } from './error.ts';

/** From Rankline or from a proxy in front of it, these say "not now" rather than "no". */
const PASSING_STATUSES = [408, 429, 502, 503, 504];
const FIRST_PAUSE_MS = 200;
const LONGEST_PAUSE_MS = 5000;

export function isWorthRetrying({ code, status }: RanklineError): boolean {
  return code === 'connection_failed' || (status !== undefined && PASSING_STATUSES.includes(status));
}

/** What `Retry-After` asks for, plus a pause that doubles and is partly random, so that callers spread out. */
export function pauseMs(retriesSoFar: number, retryAfter: string | null): number {
  const backoff = Math.min(FIRST_PAUSE_MS * 2 ** retriesSoFar, LONGEST_PAUSE_MS) * (0.5 + Math.random() / 2);
  if (retryAfter === null) return backoff;
  const asked = /^\d+$/.test(retryAfter) ? Number(retryAfter) * 1000 : Date.parse(retryAfter) - Date.now();
  return backoff + Math.max(asked || 0, 0);
}
