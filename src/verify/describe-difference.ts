import { visible } from '../base/visible.ts';
import type { Difference } from './play.ts';

const SHOWN_BEFORE = 60;
const SHOWN_IN_ALL = 240;

export function excerpt(text: string, from = 0): string {
  const shown = text.slice(from, from + SHOWN_IN_ALL);
  return `${from > 0 ? '...' : ''}${visible(shown)}${from + SHOWN_IN_ALL < text.length ? '...' : ''}`;
}

export function describeDifference({ step, request, expected, actual }: Difference): string {
  let same = 0;
  while (same < expected.length && expected[same] === actual[same]) same++;
  const from = same + SHOWN_BEFORE < SHOWN_IN_ALL ? 0 : same - SHOWN_BEFORE;
  return [
    `  step ${step}: ${excerpt(request)}`,
    `    expected ${excerpt(expected, from)}`,
    `    received ${excerpt(actual, from)}`,
  ].join('\n');
}
