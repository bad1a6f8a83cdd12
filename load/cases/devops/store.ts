import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Body } from '../../support/bodies.ts';
import type { Client } from '../../support/client.ts';
import { listOf } from '../../support/seeded.ts';
import type { Question } from './questions.ts';

/** The host is empty in a row that is over several. */
export type AnswerRow = readonly [host: string, time: number, ...values: number[]];

export interface Query {
  /** Reads the whole answer and decodes none of it. */
  run(): Promise<unknown>;
  /** For checking, in any order. */
  rows(): Promise<AnswerRow[]>;
}

export interface Store {
  readonly name: string;
  /** Encodes these readings, and returns how to write them. */
  prepare(from: number, to: number): () => Promise<void>;
  /** Whatever makes it quickest to ask, once all are written. */
  finish?(): Promise<unknown>;
  /** Its ways to ask. The quickest counts. */
  readonly ways: readonly ((question: Question) => Query)[];
  /** What the readings take, by where that is. */
  bytes(): Promise<Record<string, number>>;
}

export const BATCH_ROWS = 10_000;

export function batchWriter(
  client: Client,
  path: string,
  encode: (from: number, to: number) => Body,
): Store['prepare'] {
  return (from, to) => {
    const bodies = listOf(Math.ceil((to - from) / BATCH_ROWS), (batch) =>
      encode(from + batch * BATCH_ROWS, Math.min(to, from + (batch + 1) * BATCH_ROWS)),
    );
    return async () => {
      for (const body of bodies) await client.send('POST', path, body);
    };
  };
}

/** One request. A list repeats its parameter. */
export function httpQuery<Answer>(
  client: Client,
  route: string,
  parameters: Readonly<Record<string, string | number | boolean | readonly string[]>>,
  decode: (answer: Answer) => AnswerRow[],
): Query {
  const pairs = Object.entries(parameters).flatMap(([name, values]) =>
    [values].flat().map((value) => [name, `${value}`]),
  );
  const path = `${route}?${new URLSearchParams(pairs)}`;
  return { run: () => client.drain('GET', path), rows: async () => decode(await client.json('GET', path)) };
}

/** Without the holes of sparse files. */
export function folderBytes(folder: string): number {
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) =>
    statSync(join(folder, name), { throwIfNoEntry: false }),
  );
  return files.reduce((sum, file) => sum + (file?.isFile() ? Math.min(file.size, file.blocks * 512) : 0), 0);
}
