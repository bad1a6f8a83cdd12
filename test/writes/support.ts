import { expect } from 'vitest';
import { openDataset } from '../support/app.ts';
import { checkApp } from '../support/check-tree.ts';

/** A dataset with rows given as lists, and `table`, which reads them back so. */
export async function open([columns, ...order], lists = [], options = {}) {
  const dataset = await openDataset({ leafCapacity: 3, ...options });
  const names = columns.split(' ').map((column) => column.split(':')[0]);
  const objects = (rows) => rows.map((values) => Object.fromEntries(values.map((value, at) => [names[at], value])));
  await dataset.define(columns, ...order);
  await dataset.insert(objects(lists));
  const table = async () => {
    checkApp(dataset.app);
    return (await dataset.get('/range')).rows.map(Object.values);
  };
  return {
    ...dataset,
    table,
    post: (query, rows) => dataset.insert(objects(rows), `?${query}`),
    /** The problem that a request gets, which must leave the rows and the version as they were. */
    refusal: async (method, path, body) => {
      const before = await dataset.get('/digest');
      const answer = await dataset.call(method, path, Array.isArray(body) ? objects(body) : body);
      expect(await dataset.get('/digest')).toEqual(before);
      return answer.body;
    },
  };
}

export const BOARD = ['name:string points:int16? club:string?', '-points', 'name'];
export const PLAYERS = [
  ['ada', 30, 'north'],
  ['bo', 20, 'south'],
  ['cy', 20, null],
  ['di', null, 'east'],
];
