import type { Fraction } from './fraction.ts';
import { Digits, type Json, Members, object } from './json.ts';
import { Parameters } from './parameters.ts';
import { Printer } from './printing.ts';
import { at, badRequest, badValue, Refusal } from './refusal.ts';
import { CONDITIONS, page, SELECTION, select } from './selection.ts';
import {
  type Column,
  columnNamed,
  compareStored,
  distinct,
  equalRange,
  ordered,
  probe,
  type Row,
  rowWithId,
  sorted,
  storable,
  type Table,
} from './table.ts';
import { FLOAT64, type Value } from './types.ts';
import { filtered, testsOf } from './where.ts';
import { type Apply, identity, succeed, sum, type WriteRequest } from './writes.ts';

const NARROWING = [...SELECTION, 'skip', 'limit'];
const CHOOSING = [...NARROWING, 'order', 'id', 'if', 'reverse', 'all', 'returning', 'int64', 'epoch'];

function amountFor(column: Column, json: Json): Value {
  if (column.type.kind === 'float') return storable({ ...column, type: FLOAT64, nullable: false }, json);
  if (column.type.kind !== 'exact') badRequest();
  const amount = column.type.read(json);
  // An amount may be larger than the column holds, but not finer: no row could take it.
  return typeof amount !== 'number' && column.type.isWholeUnits(amount as Fraction) ? amount : badValue();
}

/** A parameter that gives a value for each of some columns. */
function valuesIn(table: Table, given: Parameters, name: string, read: (column: Column, json: Json) => Value) {
  const members = given.raw(name);
  return (members instanceof Members ? members.entries : []).map(([key, json]) => {
    const column = columnNamed(table.columns, key);
    return { ...column, value: at({ column: key }, () => read(column, given.timed(column, json))) };
  });
}

function readsAsTime(text: string, given: Parameters): boolean {
  const spelled = text.replace(/^((?:19|20)\d\d)(\d\d)(\d\d)/, '$1-$2-$3');
  const [, year, month, day = '01'] = /^(\d{4})[-/](\d\d)(?:[-/](\d\d))?(?:[T ]\d.*)?$/i.exec(spelled) ?? [];
  const date = `${year}-${month}-${day}`;
  return new Date(date).toJSON()?.startsWith(date) || (given.has('epoch') && /^-?\d+(\.\d+)?$/.test(text));
}

/** Whether a bound that reads as a time meets texts that do not, where a later sort column holds times. */
function lacksOn(table: Table, given: Parameters): boolean {
  const key = given.has('key') ? given.probes(table.sortBy, given.list('key')) : [];
  const [column, ...later] = table.sortBy.slice(key.length);
  if (given.has('on') || column?.type.kind !== 'text' || !later.some(({ type }) => type.kind === 'time')) return false;
  const isTime = (json: Json | Value): boolean => readsAsTime(json instanceof Digits ? json.text : String(json), given);
  const texts = table.rows.slice(...equalRange(table, key)).flatMap(({ cells }) => cells[column.index] ?? []);
  return (
    CONDITIONS.some((name) => isTime(given.raw(name))) && texts.length > 0 && ![texts[0], texts.at(-1)].some(isTime)
  );
}

/** Checks how a request says which rows it means, and returns the step that finds them, in the order of their turns. */
function choosing(table: Table, given: Parameters): () => Row[] {
  const tests = testsOf(given);
  const isNarrowed =
    NARROWING.some((name) => name !== 'on' && name !== 'where' && given.has(name)) ||
    tests.some(([, test, values]) => test !== 'notIn' || values.length > 0);
  if (given.isQuery && tests.some(([, , values]) => values.includes(''))) badRequest();
  const ways = [
    given.has('id'),
    given.has('ids'),
    isNarrowed || given.has('on') || tests.length > 0 || given.flag('all'),
  ];
  if (ways.filter(Boolean).length !== 1 || (given.has('if') && !given.has('id'))) badRequest();
  if (given.has('ids')) {
    const ids = given.ids(table);
    return () => [...new Set(ids.flatMap((id) => rowWithId(table, id) ?? []))];
  }
  if (given.has('id')) {
    const row = rowWithId(table, given.id(table));
    const conditions = distinct(valuesIn(table, given, 'if', probe));
    return () => {
      if (!row && given.has('if')) throw new Refusal(412, 'condition_failed');
      const failed = conditions.find(({ index, value }) => compareStored(row.cells[index], value, false) !== 0);
      if (failed) throw new Refusal(412, 'condition_failed', { column: failed.name });
      return row ? [row] : [];
    };
  }
  if ((!isNarrowed && !given.flag('all')) || ['gt', 'gte', 'startsWith'].some((name) => given.isBlank(name)))
    badRequest();
  if (lacksOn(table, given)) badRequest();
  const passing = filtered(table, given);
  const { taken } = page(passing, select(passing, given).positions, given, given.integer('limit', Infinity));
  return () => taken.map((index) => passing.rows[index]);
}

export function patch(table: Table, { query, body }: WriteRequest): Apply {
  const given = new Parameters([...CHOOSING, 'set', 'add'], query, body);
  const printer = new Printer(table, given);
  const choose = choosing(ordered(table, given), given);
  const [set, add] = [valuesIn(table, given, 'set', storable), valuesIn(table, given, 'add', amountFor)];
  if (distinct([...set, ...add]).length === 0) badRequest();
  const byId = given.has('id');
  if (!byId && [...set, ...add].some(({ name }) => table.uniqueBy?.some((column) => column.name === name)))
    badRequest();

  function changed(old: Row, turn: number): Row {
    const cells = [...old.cells];
    for (const { index, value } of set) cells[index] = value;
    for (const column of add) {
      const place = { column: column.name, row: byId ? undefined : table.rows.indexOf(old) };
      cells[column.index] = at(place, () => sum(column, cells[column.index] ?? badValue(), column.value));
    }
    return succeed(table, old, { cells, arrival: table.arrivals + 1 + turn });
  }
  return (version) => {
    const chosen = new Set(choose());
    if (byId && chosen.size === 0) throw new Refusal(404, 'row_not_found');
    const rows = [...chosen].map(changed);
    const all = [...table.rows.filter((row) => !chosen.has(row)), ...rows];
    if (new Set(all.map((row) => identity(table, row))).size < all.length) throw new Refusal(409, 'duplicate_id');
    table.rows = sorted(table, all);
    table.arrivals += rows.length;
    if (byId) return object({ version, position: table.rows.indexOf(rows[0]), row: printer.row(rows[0].cells) });
    return object({ version, updated: rows.length, ...printer.returned(rows) });
  };
}

export function remove(table: Table, { query, body }: WriteRequest): Apply {
  const given = new Parameters([...CHOOSING, 'ids'], query, body);
  const printer = new Printer(table, given);
  const choose = choosing(ordered(table, given), given);
  return (version) => {
    const doomed = new Set(choose());
    table.rows = table.rows.filter((row) => !doomed.has(row));
    return object({ version, deleted: doomed.size, ...printer.returned([...doomed]) });
  };
}
