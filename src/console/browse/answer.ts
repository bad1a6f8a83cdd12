import { type Pair, send } from '../api.ts';
import { type Column, type Dataset, isText, keyOf } from '../dataset.ts';
import { counted, grouped, rowCount } from '../format.ts';
import { isNetwork } from '../query/kinds.ts';
import {
  addedColumns,
  callOf,
  depthOf,
  freeName,
  type Query,
  type Route,
  selectionOf,
  valuesOf,
} from '../query/query.ts';
import { membersOf, partsOf } from '../raw-json.ts';
import { measureSelection, type Rows, type Span } from '../rows.ts';
import { listedRows, listSheet, runSheet, type Sheet, selectedSheet, wholeSheet } from './sheet.ts';

/** Rows that /export can be asked for. */
export interface Selected {
  readonly pairs: readonly Pair[];
  readonly count: number;
}

interface Reading {
  readonly summary: string;
  readonly sheet: Sheet;
  /** Positions in the answer, by the names that the API gives them. */
  readonly places?: Readonly<Record<string, number>>;
  readonly selected?: Selected;
  /** The one row that was looked up, at index 0. */
  readonly row?: Rows;
  /** Whether a greater `limit` would list more. */
  readonly hasMore?: boolean;
}

export interface Answer extends Reading {
  readonly query: Query;
  readonly text: string;
  readonly version: number;
}

/** An answer, cut apart so that values keep their digits. */
class Reply {
  readonly #members: ReadonlyMap<string, string>;

  constructor(text: string) {
    this.#members = membersOf(text);
  }

  has(name: string): boolean {
    return (this.#members.get(name) ?? 'null') !== 'null';
  }

  number(name: string): number {
    return Number(this.#members.get(name));
  }

  list(name: string): string[] {
    return partsOf(this.#members.get(name) ?? '[]');
  }

  get row(): Rows {
    return listedRows(this.number('version'), [this.#members.get('row') ?? '{}']);
  }
}

type Reader = (reply: Reply, dataset: Dataset, query: Query) => Reading | Promise<Reading>;

function byPosition({ start, end }: Span): Selected {
  return { pairs: Object.entries({ start, end }), count: end - start };
}

function listed(reply: Reply, count: number, noun: string): Pick<Reading, 'summary' | 'hasMore'> {
  const hasMore = reply.has('next');
  return { summary: `${hasMore ? 'The first ' : ''}${counted(count, noun)}`, hasMore };
}

const search: Reader = (reply, dataset, query) => {
  const [lower, upper] = [reply.number('lower'), reply.number('upper')];
  return {
    summary: lower < upper ? `Found ${rowCount(upper - lower)}` : 'Not found; it would go at the line',
    places: { lower, upper },
    sheet: wholeSheet(dataset, { start: lower, end: upper }),
    selected: { pairs: query.pairs, count: upper - lower },
  };
};

/** A key that stops at a group's name is answered from a neighbouring group if need be. */
function describeMatch(row: Rows, given: string, point: Column, next: Column | undefined): string {
  const found = row.cell(point, 0);
  if (isNetwork(point)) return `It is in ${found}`;
  if (next === undefined || !isText(point) || found === given) return 'One row is in force';
  return `This row is of another ${point.name}, ${found}. Fill in ${next.name} to keep to one ${point.name}`;
}

const asof: Reader = (reply, dataset, query) => {
  const given = valuesOf(query, 'key');
  const [point, next] = keyOf(dataset).slice(given.length - 1);
  if (!reply.has('position')) {
    return { summary: isNetwork(point) ? 'No network holds it' : 'No row is in force', sheet: wholeSheet(dataset) };
  }
  const [position, { row }] = [reply.number('position'), reply];
  const mark = { start: position, end: position + 1 };
  const summary = describeMatch(row, given[given.length - 1], point, next);
  return { summary, places: { position }, sheet: wholeSheet(dataset, mark), selected: byPosition(mark), row };
};

const rank: Reader = (reply, dataset) => {
  const position = reply.number('position');
  const mark = { start: position - reply.list('before').length, end: position + 1 + reply.list('after').length };
  return {
    summary: `Rank ${grouped(reply.number('rank'))} of ${grouped(reply.number('count'))}`,
    places: { position },
    sheet: { ...wholeSheet(dataset, mark), found: position },
    selected: byPosition(mark),
    row: reply.row,
  };
};

const overlaps: Reader = (reply, dataset, query) => {
  const rows = reply.list('rows');
  const sheet = listSheet(dataset.columns, reply.number('version'), rows);
  return {
    ...listed(reply, rows.length, isNetwork(keyOf(dataset)[depthOf(dataset, query)]) ? 'network' : 'interval'),
    sheet: { ...sheet, positions: reply.list('positions').map(Number) },
  };
};

const aggregate: Reader = async (reply, dataset, query) => {
  const key = keyOf(dataset);
  const hasBuckets = valuesOf(query, 'every').length > 0;
  const columns: Column[] = key.slice(0, valuesOf(query, 'groupBy').length);
  if (hasBuckets) columns.push(key[depthOf(dataset, query)]);
  const noun = hasBuckets ? 'bucket' : columns.length > 0 ? 'group' : null;
  columns.push({ name: freeName('count', columns), type: 'int64' });
  columns.push(...addedColumns(dataset, query, columns));
  const [rows, pairs] = [reply.list('rows'), selectionOf(query)];
  const { count } = await measureSelection(dataset, pairs);
  const { summary, hasMore } = listed(reply, rows.length, noun ?? '');
  return {
    summary: `${noun === null ? 'Totals' : summary} of ${rowCount(count)}`,
    hasMore,
    sheet: listSheet(columns, reply.number('version'), rows),
    selected: { pairs, count },
  };
};

const page: Reader = async (reply, dataset, query) => {
  const pairs = selectionOf(query);
  if (!reply.has('start')) {
    const { count } = await measureSelection(dataset, pairs);
    const summary = `${rowCount(count)} across groups`;
    return { summary, sheet: selectedSheet(dataset, query, count), selected: { pairs, count } };
  }
  const run = { start: reply.number('start'), end: reply.number('end') };
  const count = run.end - run.start;
  return { summary: rowCount(count), places: run, sheet: runSheet(dataset, query, run), selected: { pairs, count } };
};

const READERS: Record<Route, Reader> = {
  search,
  asof,
  rank,
  overlaps,
  aggregate,
  range: page,
  rolling: page,
  shift: page,
};

export async function ask(dataset: Dataset, query: Query): Promise<Answer> {
  const text = await send(callOf(dataset, query));
  const reply = new Reply(text);
  return { ...(await READERS[query.route](reply, dataset, query)), query, text, version: reply.number('version') };
}
