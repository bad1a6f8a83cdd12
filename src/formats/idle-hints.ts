import { quoteList } from '../base/errors.ts';
import type { FileHints } from './upload.ts';

/**
 * Points out an `omit` that left nothing out, and a `firstLine` that left nothing in. Neither is refused, as one
 * request may serve files that differ. `omitted` are the names that were met in the body.
 */
export function idleWarnings(
  { omit = [], firstLine = 1 }: FileHints,
  omitted: Iterable<string>,
  rows: number,
): string[] {
  if (rows === 0) {
    return firstLine > 1
      ? [`firstLine is ${firstLine}, and there is no row from that line on, so none was loaded.`]
      : [];
  }
  if (omit.length === 0) return [];
  const met = new Set(omitted);
  const isInsideMet = (name: string): boolean => [...met].some((outer) => name.startsWith(`${outer}.`));
  const idle = [...new Set(omit)].filter((name) => !met.has(name) && !isInsideMet(name));
  if (idle.length === 0) return [];
  const advice = idle.some((name) => name.includes(','))
    ? 'For several columns repeat it, as omit=a omit=b do.'
    : 'Check the spelling.';
  return [`omit names ${quoteList(idle)}, but the body has no such column, so that left nothing out. ${advice}`];
}
