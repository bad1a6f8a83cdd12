import { el } from './dom.ts';

/** A request that failed. `code` is the API's, or one of the console's own. */
export class Problem extends Error {
  readonly code: string;

  constructor(code: string, detail: string) {
    super(detail);
    this.code = code;
  }
}

export function hasCode(error: unknown, ...codes: string[]): error is Problem {
  return error instanceof Problem && codes.includes(error.code);
}

function placeOf(detail: string, line?: number, row?: number): string {
  if (line !== undefined) return ` (line ${line})`;
  return row === undefined || detail.includes(`position ${row} `) ? '' : ` (row ${row}, counting from 0)`;
}

export function problemOf(status: number, body: string): Problem {
  try {
    const { code, detail, line, row } = JSON.parse(body);
    if (typeof detail === 'string') return new Problem(code, detail + placeOf(detail, line, row));
  } catch {
    // A proxy's own error page.
  }
  return new Problem('unexpected', `The answer was HTTP ${status}.`);
}

export function alertOf(error: unknown, ...actions: HTMLElement[]): HTMLElement {
  const text = error instanceof Error ? error.message : String(error);
  const className = hasCode(error, 'ambiguous_input') ? 'notice warning' : 'notice error';
  return el('div', { className, role: 'alert' }, el('span', {}, text), ...actions);
}
