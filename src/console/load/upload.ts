import type { Call, Pair } from '../api.ts';
import { alertOf, hasCode } from '../problem.ts';
import { type Settings, withButtons } from './advice.ts';
import type { FileHints } from './file-hints.ts';
import type { Sample } from './sample.ts';

/** The request that sends a whole file to a dataset. */
export function uploadCall(name: string, file: File, sample: Sample, hints: FileHints, query: readonly Pair[]): Call {
  const { mediaType, isGzipped } = sample;
  const positions: Pair[] = mediaType === 'application/json' ? [['positions', 'false']] : [];
  return {
    method: 'POST',
    path: `/${encodeURIComponent(name)}/rows`,
    query: [...query, ...hints.pairs, ...positions],
    headers: { 'Content-Type': hints.contentType(mediaType), ...(isGzipped && { 'Content-Encoding': 'gzip' }) },
    body: file,
  };
}

/** An alert for a file that was refused. The settings that it names are pointed to, and can be applied from it. */
export function refusalOf(
  error: unknown,
  settings: Settings,
  hints: FileHints,
  ...actions: HTMLElement[]
): HTMLElement {
  const alert = alertOf(error, ...actions);
  if (hasCode(error, 'ambiguous_input', 'invalid_request', 'invalid_value')) {
    alert.firstElementChild?.replaceChildren(...withButtons(error.message, settings));
    hints.askFor(error.message);
  }
  return alert;
}
