import { type DataType, tableFromArrays, tableFromIPC, tableToIPC } from '@uwdata/flechette';
import { joinedBytes } from './seeded.ts';

export const ARROW = 'application/vnd.apache.arrow.stream';

/** Encoded ahead of time, so that sending it costs the load generator next to nothing. */
export interface Body {
  readonly type: string;
  readonly bytes: Uint8Array;
}

export function jsonBody(value: unknown): Body {
  return { type: 'application/json', bytes: Buffer.from(JSON.stringify(value)) };
}

export function csvBody(header: string, from: number, to: number, lineAt: (row: number) => string): Body {
  const bytes = joinedBytes(from - 1, to, (row) => `${row < from ? header : lineAt(row)}\n`);
  return { type: 'text/csv', bytes };
}

export function arrowBody(
  columns: Record<string, unknown[] | Float64Array | BigInt64Array>,
  types?: Record<string, DataType>,
): Body {
  return { type: ARROW, bytes: tableToIPC(tableFromArrays(columns, { types }), { format: 'stream' }) as Uint8Array };
}

/** One numeric column of Arrow answers, for checking. */
export function arrowNumbers(answers: readonly Uint8Array[], column: string): (number | null)[] {
  return answers.flatMap((bytes) => [...tableFromIPC(bytes).getChild(column)] as (number | null)[]);
}
