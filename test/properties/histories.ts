import fc from 'fast-check';
import { array, type Members, object, parseJson, printJson } from '../model/json.ts';
import { cursorIn, type Request } from '../model/model.ts';
import { bodyOf, type Column, type Definition, definitions, has, type Scope } from './definitions.ts';
import { type Given, type Operation, requestFor } from './operation.ts';
import { reads } from './reads.ts';
import { redefinitions } from './redefinitions.ts';
import { insert, writes } from './writes.ts';

// To hunt further: PROPERTY_SEED=7 PROPERTY_RUNS=5000 npx vitest run test/properties
export const SEED = Number(process.env.PROPERTY_SEED ?? 1);
export const RUNS = Number(process.env.PROPERTY_RUNS ?? 22);

/** Moves that depend on earlier answers, and so are resolved while playing. */
type Move =
  | Operation
  | { conditional: Operation; versionsBehind: number }
  | { keyed: Operation }
  | { aimed: Operation; row: number }
  | 'next page'
  | 'retry'
  | 'drop and define';

/** Moves under one definition. All but the first stage of a history come to theirs by a change. */
interface Stage {
  definition: Definition;
  change?: Given;
  moves: Move[];
}

/** Operations for the definition, and for each of its orders with `order`, where that can be given. */
function inAnyOrder(definition: Definition, make: (sorted: Definition) => fc.Arbitrary<Operation>) {
  const named = Object.entries(definition.orders).map(([name, order]) =>
    make({ ...definition, ...order }).map((operation) =>
      operation.route === '' || operation.body !== undefined
        ? operation
        : { ...operation, given: { ...operation.given, order: `"${name}"` } },
    ),
  );
  return named.length === 0 ? make(definition) : fc.oneof(make(definition), ...named);
}

function movesFor(definition: Definition, load: number, maxLength: number): fc.Arbitrary<Move[]> {
  const [read, write] = [inAnyOrder(definition, reads), inAnyOrder(definition, writes)];
  const move = fc.oneof(
    { weight: 8, arbitrary: read },
    { weight: 3, arbitrary: write },
    { weight: 1, arbitrary: insert(definition, 10, load) },
    { weight: 27, arbitrary: fc.record({ aimed: fc.oneof(read, read, write), row: fc.nat(1000) }) },
    { weight: 7, arbitrary: fc.constant('next page') },
    { weight: 2, arbitrary: fc.record({ conditional: write, versionsBehind: fc.nat(1) }) },
    { weight: 2, arbitrary: fc.record({ keyed: write }) },
    { weight: 1, arbitrary: fc.constantFrom('retry', 'retry', 'retry', 'drop and define') },
  );
  return fc.array(move, { maxLength, size: 'max' });
}

function laterStages(before: Definition, load: number, count: number): fc.Arbitrary<Stage[]> {
  if (count === 0) return fc.constant([]);
  return redefinitions(before).chain(({ given: change, definition }) =>
    fc
      .tuple(movesFor(definition, load, 24), laterStages(definition, load, count - 1))
      .map(([moves, rest]) => [{ definition, change, moves }, ...rest]),
  );
}

/** A first load of up to `load` rows, then anything. */
export function histories(load: number, scope: Scope, leastOrders = 0): fc.Arbitrary<Stage[]> {
  return fc
    .tuple(definitions(scope, leastOrders), fc.nat(has(scope, 2) ? 2 : 0))
    .chain(([definition, changes]) =>
      fc
        .tuple(insert(definition, 10, load), movesFor(definition, load, 80), laterStages(definition, load, changes))
        .map(([first, moves, rest]) => [{ definition, moves: [first, ...moves] }, ...rest]),
    );
}

/** Gives an operation the id or key of a stored row, which random values seldom hit. An as-of point stays random. */
function aimedAt(row: Members, turn: number, definition: Definition, operation: Operation): Operation {
  const { uniqueBy, orders } = definition;
  const { sortBy } = operation.given?.order ? orders[JSON.parse(operation.given.order as string)] : definition;
  const stored = ({ name }: Pick<Column, 'name'>): string => printJson(row.get(name) ?? null);
  const given = { ...operation.given };
  if (given.id) given.id = uniqueBy.map(stored);
  if (given.ids) given.ids = [...given.ids].toSpliced(turn % 3, 0, array(uniqueBy.map(stored)));
  if (given.if && turn % 3 > 0) {
    given.if = object((parseJson(given.if as string) as Members).entries.map(([name]) => [name, stored({ name })]));
  }
  if (Array.isArray(given.key)) {
    const point = operation.route === '/asof' ? given.key.length - 1 : -1;
    given.key = given.key.map((value, i) => (i === point ? value : stored(sortBy[i])));
  }
  return { ...operation, given };
}

/** Knows the right answers. Both methods resolve to the body of one. */
export interface Referee {
  /** Sends the request to what is under test too, and fails if that answers otherwise. */
  compare(request: Request, isWrite: boolean): Promise<string>;
  ask(request: Request): string | Promise<string>;
}

const FIRST_PAGE = { method: 'GET', route: '/range', given: { limit: '3' } };
const EXPORT = { method: 'GET', route: '/export' };

export async function playHistory(referee: Referee, dataset: string, stages: Stage[]) {
  let nextPage: Operation | undefined;
  let lastKeyed: Operation | undefined;
  let keys = 0;

  /** Resolves to whether the request succeeded. */
  async function compare(operation: Operation, headers = {}): Promise<boolean> {
    const request = requestFor(dataset, { ...operation, headers: { ...operation.headers, ...headers } });
    const body = await referee.compare(request, operation.method !== 'GET');
    const cursor = cursorIn(body);
    if (cursor) nextPage = { ...operation, given: { ...operation.given, cursor: `"${cursor}"` } };
    return !/^\{"(code|type|status)":/.test(body);
  }

  const ask = (route: string) => referee.ask(requestFor(dataset, { method: 'GET', route }));
  const define = (definition: Definition) => compare({ method: 'PUT', route: '', body: bodyOf(definition) });

  async function redefine(given: Given): Promise<void> {
    const change = { method: 'PATCH', route: '', given, asJson: true };
    nextPage = undefined;
    await compare(FIRST_PAGE);
    if (!(await compare(change))) {
      await compare(EXPORT);
      await compare({ method: 'DELETE', route: '/rows', given: { all: 'true' } });
      await compare(change);
    }
    if (nextPage) await compare(nextPage);
    await compare(EXPORT);
  }

  async function make(move: Move, definition: Definition): Promise<unknown> {
    if (move === 'drop and define') {
      await compare({ method: 'DELETE', route: '' });
      return define(definition);
    }
    if (typeof move === 'string') {
      const again = move === 'retry' ? lastKeyed : nextPage;
      return again && compare(again);
    }
    if ('conditional' in move) {
      const { version } = JSON.parse(await ask(''));
      return compare(move.conditional, { 'if-match': `"${version - move.versionsBehind}"` });
    }
    if ('aimed' in move) {
      const { count } = JSON.parse(await ask(''));
      if (count === 0) return compare(move.aimed);
      const row = parseJson(await ask(`/export?start=${move.row % count}&end=${(move.row % count) + 1}`));
      return compare(aimedAt(row as Members, move.row, definition, move.aimed));
    }
    if (!('keyed' in move)) return compare(move);
    const keyed = { ...move.keyed, headers: { ...move.keyed.headers, 'idempotency-key': `key-${keys++}` } };
    if (await compare(keyed)) lastKeyed = keyed;
    return undefined;
  }

  for (const { definition, change, moves } of stages) {
    await (change ? redefine(change) : define(definition));
    for (const move of moves) await make(move, definition);
  }
  await compare(EXPORT);
}
