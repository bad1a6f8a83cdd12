import fc from 'fast-check';
import { array, object } from '../model/json.ts';
import { type Column, cell, type Definition, has, isNumeric, isSortable, probe } from './definitions.ts';
import { filters } from './filters.ts';
import { flag, type Given, keyOf, maybe, merged, namesOf, type Operation, selection, upTo, word } from './operation.ts';
import { VALUES } from './values.ts';

function rowsBody(columns: Column[], rows: string[][], shape: string): Pick<Operation, 'body' | 'headers'> {
  const objects = rows.map((cells) => object(columns.map(({ name }, i) => [name, cells[i]])));
  if (shape === 'ndjson' && rows.length > 0) {
    return { body: objects.join('\n'), headers: { 'content-type': 'application/x-ndjson' } };
  }
  if (shape !== 'columns') return { body: shape === 'rows' ? object({ rows: array(objects) }) : array(objects) };
  return {
    body: object({ columns: object(columns.map(({ name }, i) => [name, array(rows.map((cells) => cells[i]))])) }),
  };
}

/** At most one cell of a request is bad, since which of several an error names is left open. */
function withFault(columns: Column[], rows: string[][], fault: number | undefined): string[][] {
  if (fault === undefined || rows.length === 0) return rows;
  const [row, index] = [fault % rows.length, fault % columns.length];
  const { unstorable } = VALUES[columns[index].type];
  return rows.with(row, rows[row].with(index, unstorable[fault % unstorable.length] ?? 'null'));
}

function conflicts({ scope, columns, uniqueBy }: Definition): fc.Arbitrary<Given> {
  if (!uniqueBy) return fc.constant({});
  const plain = fc.record({ onConflict: word('replace', 'replace', 'replace', 'ignore', 'ignore', 'error') });
  if (!has(scope, 2)) return plain;
  const judged = fc.constantFrom(...namesOf(columns.filter(isSortable)));
  const condition = fc.oneof(fc.record({ ifGreater: judged }), fc.record({ ifLess: judged }));
  const addable = namesOf(columns.filter((column) => isNumeric(column) && !uniqueBy.includes(column)));
  const update = fc.shuffledSubarray(namesOf(columns), { minLength: 1, maxLength: 3 }).map((names) => {
    const add = names.filter((name) => addable.includes(name)).slice(0, 2);
    return { onConflict: '"update"', add, set: names.filter((name) => !add.includes(name)) };
  });
  return fc.oneof(plain, update, merged(fc.oneof(update, fc.record({ onConflict: word('replace') })), condition));
}

export function insert(definition: Definition, minLength: number, maxLength: number): fc.Arbitrary<Operation> {
  const { scope, columns } = definition;
  const returning = fc.record(has(scope, 2) ? { returning: flag, int64: maybe(word('string'), 6) } : {});
  return fc
    .record({
      method: fc.constantFrom('POST', 'POST', 'POST', 'POST', 'POST', 'PUT'),
      rows: fc.array(fc.tuple(...columns.map(cell)), { minLength, maxLength, size: 'max' }),
      shape: fc.constantFrom('array', 'rows', 'columns', 'ndjson'),
      fault: maybe(fc.nat(1000), 15),
      given: merged(fc.record({ ties: maybe(word('first'), 3), positions: flag }), conflicts(definition), returning),
    })
    .map(({ method, rows, shape, fault, given }) => ({
      method,
      route: '/rows',
      given,
      ...rowsBody(columns, withFault(columns, rows, fault), shape),
    }));
}

/** An object with a value for one of these columns. */
function valueFor(columns: Column[], value: (column: Column) => fc.Arbitrary<string>): fc.Arbitrary<string> {
  return fc.oneof(...columns.map((column) => value(column).map((json) => object([[column.name, json]]))));
}

function changes(columns: Column[]): fc.Arbitrary<Given> {
  const amount = fc.constantFrom('1', '1', '-1', '0', '0.1', '200', '"2"', '1e38');
  const numeric = columns.filter(isNumeric);
  const add = numeric.length > 0 ? [fc.record({ add: valueFor(numeric, () => amount) })] : [];
  return fc.oneof(fc.record({ set: valueFor(columns, cell) }), ...add);
}

function send(method: string, given: fc.Arbitrary<Given>, asJson = fc.constant(true)): fc.Arbitrary<Operation> {
  return fc.record({ method: fc.constant(method), route: fc.constant('/rows'), given, asJson });
}

export function writes(definition: Definition): fc.Arbitrary<Operation> {
  const { scope, columns, uniqueBy } = definition;
  const returning = fc.record({ returning: flag });
  const paging = fc.record({ reverse: flag, skip: maybe(upTo(30), 3), limit: maybe(upTo(12)) });
  const chosen = merged(selection(definition), paging, returning, fc.record({ where: filters(definition) }));
  // The first release takes an empty bound in a query string for a bound.
  const asJson = (given: Given) => !has(scope, 2) && Object.values(given).includes('""');
  const choices: fc.MaybeWeightedArbitrary<Operation>[] = [
    { weight: 3, arbitrary: insert(definition, 0, 3) },
    { weight: 2, arbitrary: insert(definition, 4, 40) },
    {
      weight: 2,
      arbitrary: send('DELETE', chosen, fc.boolean()).map((write) => ({
        ...write,
        asJson: write.asJson || asJson(write.given),
      })),
    },
  ];
  const changeable = columns.filter((column) => !uniqueBy?.includes(column));
  if (has(scope, 2) && changeable.length > 0) {
    choices.push({ weight: 2, arbitrary: send('PATCH', merged(chosen, changes(changeable))) });
  }
  if (!uniqueBy) return fc.oneof(...choices);
  const id = fc.record({ id: keyOf(uniqueBy) });
  choices.push(
    { weight: 2, arbitrary: send('PATCH', merged(id, changes(columns))) },
    send('DELETE', merged(id, returning), fc.boolean()),
  );
  if (has(scope, 2)) {
    const guarded = merged(id, returning, fc.record({ if: valueFor(columns, probe) }));
    const ids = fc.record({ ids: fc.array(keyOf(uniqueBy).map(array), { maxLength: 8 }) });
    choices.push(
      send('PATCH', merged(guarded, changes(columns))),
      send('DELETE', guarded),
      send('DELETE', merged(ids, returning)),
    );
  }
  return fc.oneof(...choices);
}
