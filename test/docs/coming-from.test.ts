import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { openDataset } from '../support/app.ts';
import { ROOT } from './examples.ts';

const SECTIONS = readFileSync(new URL('docs/coming-from.md', ROOT), 'utf8').split(/^## /m);

const MEMBERS = { definition: ['member:string score:int64', 'score', 'member'], row: { member: 'ada', score: 1 } };
const SERIES = {
  definition: ['id:string g:string t:timestamp e:timestamp? x:float64', 'g t', 'id'],
  row: { id: 'ada', g: 'a', t: '2024-03-01', x: 1 },
};
const NUMBERS = { a: 1, b: 2, i: 0, 'j+1': 1, m: 'ada', n: 1, o: 0 };
const TIMES = { a: 'a', b: '2024-03-01', c: '2024-03-02', d: 0, m: 'ada', n: 1, zone: 'Europe/Berlin' };

/** Each request of a section that is spelled out, with values in place of its letters. */
function requestsOf(title, values) {
  const section = SECTIONS.find((text) => text.startsWith(title));
  return [...section.matchAll(/`(?:([A-Z]+) )?(\/[a-z]+)(?:\?([^`]+)| (\{[^`]+))`/g)].map(
    ([, method = 'GET', path, query = '', body]) => [
      method,
      `${path}?${query.replace(/(?<=[=:])[^&:]+(?=&|$)/g, (value) => values[value] ?? value)}`,
      body
        ?.replace('[g, t]', '[a, b]')
        .replace('{...}', '{"x": n}')
        .replace(', ...', '')
        .replace(/(?<=[ []\b)[a-z]\b/g, (letter) => JSON.stringify(values[letter])),
    ],
  );
}

test.each([
  ['Redis', MEMBERS, NUMBERS],
  ['pandas', SERIES, TIMES],
  ['SQL', SERIES, TIMES],
])('the server takes each request in the table for %s', async (title, { definition, row }, values) => {
  const dataset = await openDataset();
  await dataset.define(...definition);
  const requests = requestsOf(title, values);
  expect(requests.length).toBeGreaterThan(10);
  for (const [method, path, body] of requests) {
    await dataset.ok('PUT', '/rows', [row]);
    await dataset.ok(method, path, body ?? (method === 'POST' ? [row] : undefined));
  }
});
