import { arrowBody, type Body, csvBody } from './bodies.ts';
import type { Client } from './client.ts';
import { pick, scramble } from './seeded.ts';

// The standard data, two 8-byte numbers a row. Row i has the code `scramble(i)`, from which its key follows, and the
// value i. Keys never repeat, so every peer puts the rows in the same order.

export const PAIRS = {
  columns: [
    { name: 'key', type: 'float64' },
    { name: 'value', type: 'int64' },
  ],
  sortBy: ['key'],
};

const UPLOAD_ROWS = 10_000_000;

export function keyOfCode(code: number): number {
  return code / 100;
}

export function keyOfRow(row: number): number {
  return keyOfCode(scramble(row));
}

/** Even probes are codes of the first `count` rows, and odd ones lie anywhere. */
export function probeCode(index: number, count: number): number {
  return index % 2 === 0 ? scramble(pick(index, count)) : pick(index, 2 ** 32);
}

export function probeKey(index: number, count: number): number {
  return keyOfCode(probeCode(index, count));
}

export function probeKeys(probes: number, count: number): Float64Array {
  return new Float64Array(probes).map((_, index) => probeKey(index, count));
}

export function pairsCsv(count: number): Body {
  return csvBody('key,value', 0, count, (row) => `${keyOfRow(row)},${row}`);
}

export function pairsArrow(rows: Uint32Array): Body {
  const key = new Float64Array(rows.length);
  const value = new BigInt64Array(rows.length);
  for (let index = 0; index < rows.length; index++) {
    key[index] = keyOfRow(rows[index]);
    value[index] = BigInt(rows[index]);
  }
  return arrowBody({ key, value });
}

/** Past what one upload holds, each takes a range of keys, shuffled, as the files of a partitioned table would. */
export async function loadPairs(client: Client, name: string, count: number): Promise<void> {
  await client.json('PUT', `/v1/datasets/${name}`, PAIRS);
  const uploads = Math.ceil(count / UPLOAD_ROWS);
  const codesEach = Math.ceil(2 ** 32 / uploads);
  const rows = new Uint32Array(count);
  for (let upload = 0; upload < uploads; upload++) {
    let taken = 0;
    for (let row = 0; row < count; row++) {
      if (Math.floor(scramble(row) / codesEach) === upload) rows[taken++] = row;
    }
    await client.send('POST', `/v1/datasets/${name}/rows`, pairsArrow(rows.subarray(0, taken)));
  }
}

export interface Bounds {
  readonly found: boolean;
  readonly lower: number;
  readonly upper: number;
}

/** A plain sorted array of the first `count` codes, which says what the right answers are. */
export class SortedCodes {
  readonly codes: Uint32Array;

  constructor(count: number) {
    this.codes = new Uint32Array(count).map((_, row) => scramble(row)).sort();
  }

  bounds(code: number): Bounds {
    let lower = 0;
    for (let end = this.codes.length; lower < end; ) {
      const middle = (lower + end) >>> 1;
      if (this.codes[middle] < code) lower = middle + 1;
      else end = middle;
    }
    const found = this.codes[lower] === code;
    return { found, lower, upper: lower + Number(found) };
  }

  keys(): Float64Array {
    return new Float64Array(this.codes).map(keyOfCode);
  }

  /** The keys of up to `limit` rows, from the first at or after `code`. */
  keysFrom(code: number, limit: number): number[] {
    const { lower } = this.bounds(code);
    return Array.from(this.codes.subarray(lower, lower + limit), keyOfCode);
  }
}
