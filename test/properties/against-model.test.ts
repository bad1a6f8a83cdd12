import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { createApp } from '../../src/http/app.ts';
import { type Members, parseJson, printJson } from '../model/json.ts';
import { Model } from '../model/model.ts';
import { checkApp } from '../support/check-tree.ts';
import { type Column, type Definition, definitions } from './definitions.ts';
import { type Operation, requestFor } from './operation.ts';
import { reads } from './reads.ts';
import { insert, writes } from './writes.ts';

// To hunt further: PROPERTY_SEED=7 PROPERTY_RUNS=5000 npx vitest run test/properties
const SEED = Number(process.env.PROPERTY_SEED ?? 1);
const RUNS = Number(process.env.PROPERTY_RUNS ?? 40);

/** Moves that depend on earlier answers, and so are resolved while playing. */
type Move =
  | Operation
  | { conditional: Operation; versionsBehind: number }
  | { keyed: Operation }
  | { aimed: Operation; row: number }
  | 'next page'
  | 'retry'
  | 'drop and define';

/** A first load of up to `load` rows, then anything. */
function movesFor(definition: Definition, load: number): fc.Arbitrary<Move[]> {
  const [read, write] = [reads(definition), writes(definition)];
  const move = fc.oneof(
    { weight: 8, arbitrary: read },
    { weight: 3, arbitrary: write },
    { weight: 1, arbitrary: insert(definition, 10, load) },
    { weight: 23, arbitrary: fc.record({ aimed: fc.oneof(read, read, write), row: fc.nat(1000) }) },
    { weight: 7, arbitrary: fc.constant('next page') },
    { weight: 2, arbitrary: fc.record({ conditional: write, versionsBehind: fc.nat(1) }) },
    { weight: 2, arbitrary: fc.record({ keyed: write }) },
    { weight: 1, arbitrary: fc.constantFrom('retry', 'retry', 'retry', 'drop and define') },
  );
  return fc
    .tuple(insert(definition, 10, load), fc.array(move, { maxLength: 80, size: 'max' }))
    .map(([first, rest]) => [first, ...rest]);
}

/** Gives an operation the id or key of a stored row, which random values seldom hit. An as-of point stays random. */
function aimedAt(row: string, { sortBy, uniqueBy }: Definition, operation: Operation): Operation {
  const cells = parseJson(row) as Members;
  const stored = ({ name }: Column): string => printJson(cells.get(name) ?? null);
  const given = { ...operation.given };
  if (given.id) given.id = uniqueBy?.map(stored);
  if (Array.isArray(given.key)) {
    const point = operation.route === '/asof' ? given.key.length - 1 : -1;
    given.key = given.key.map((value, i) => (i === point ? value : stored(sortBy[i])));
  }
  return { ...operation, given };
}

let datasets = 0;

async function playBoth(app, definition: Definition, moves: Move[]): Promise<void> {
  const dataset = `random-${datasets++}`;
  const model = new Model();
  let nextPage: Operation | undefined;
  let lastKeyed: Operation | undefined;

  async function compare(operation: Operation, headers = {}): Promise<void> {
    const request = requestFor(dataset, { ...operation, headers: { ...operation.headers, ...headers } });
    const expected = model.answer(request);
    const actual = await app.inject(request);
    const context = `${request.method} ${request.url} ${request.body ?? ''}\nanswered ${actual.body}\n`;
    expect(actual.statusCode, context).toBe(expected.status);
    if (expected.status >= 400) expect(actual.json(), context).toMatchObject(JSON.parse(expected.body));
    else expect(actual.body.replace(/"memoryBytes":\d+/, '"memoryBytes":0'), context).toBe(expected.body);
    if (expected.etag) expect(actual.headers.etag, context).toBe(expected.etag);
    if (operation.method !== 'GET') await checkApp(app);
    const cursor = /"next":("[\w-]+")\}$/.exec(expected.body)?.[1];
    if (cursor) nextPage = { ...operation, given: { ...operation.given, cursor } };
  }

  const define = { method: 'PUT', route: '', body: definition.body };
  const drop = { method: 'DELETE', route: '' };
  const ask = (route: string): string => model.answer(requestFor(dataset, { method: 'GET', route })).body;
  try {
    await compare(define);
    for (const [index, move] of moves.entries()) {
      if (move === 'drop and define') {
        await compare(drop);
        await compare(define);
      } else if (typeof move === 'string') {
        const again = move === 'retry' ? lastKeyed : nextPage;
        if (again) await compare(again);
      } else if ('conditional' in move) {
        await compare(move.conditional, { 'if-match': `"${JSON.parse(ask('')).version - move.versionsBehind}"` });
      } else if ('aimed' in move) {
        const rows = ask('/export').split('\n').filter(Boolean);
        await compare(rows.length > 0 ? aimedAt(rows[move.row % rows.length], definition, move.aimed) : move.aimed);
      } else if ('keyed' in move) {
        lastKeyed = { ...move.keyed, headers: { ...move.keyed.headers, 'idempotency-key': `key-${index}` } };
        await compare(lastKeyed);
      } else await compare(move);
    }
    await compare({ method: 'GET', route: '/export' });
  } finally {
    await app.inject(requestFor(dataset, drop));
  }
}

test.for([
  { leafCapacity: 2, load: 70, runs: RUNS },
  { leafCapacity: 3, load: 70, runs: RUNS },
  { leafCapacity: 4, load: 70, runs: RUNS },
  { leafCapacity: 16, load: 300, runs: Math.ceil(RUNS / 4) },
  { leafCapacity: undefined, load: 2000, runs: Math.ceil(RUNS / 10) },
])(
  'random reads and writes get the answers of the model at leaf capacity $leafCapacity',
  { timeout: 60_000 + RUNS * 1000 },
  async ({ leafCapacity, load, runs }) => {
    const app = await createApp({ leafCapacity });
    onTestFinished(() => app.close());
    const histories = definitions.chain((definition) => fc.tuple(fc.constant(definition), movesFor(definition, load)));
    const agrees = fc.asyncProperty(histories, ([definition, moves]) => playBoth(app, definition, moves));
    await fc.assert(agrees, { seed: SEED * 100 + (leafCapacity ?? 0), numRuns: runs });
  },
);
