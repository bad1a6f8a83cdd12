import type { Vector } from '../../columns/vector.ts';
import type { Edge, Edges, Selection } from '../../dataset/selection.ts';
import type { ChosenRows, Expectation, Insert, Redefine, RowChange } from '../../writes/command.ts';
import type { FieldReader } from './field-reader.ts';
import type { FieldWriter } from './field-writer.ts';
import { readAnyText, readAnyTexts, readVector, writeAnyText, writeAnyTexts, writeVector } from './parts.ts';

// What several kinds of command have in common, and what format 2 adds to them. The order of codes is part of the format.

const WINNERS = ['greater', 'less'] as const;
const KEPT_ENDS = ['head', 'tail'] as const;
const EPOCHS = [undefined, 's', 'ms', 'us', 'ns'] as const;

export function writeValues(out: FieldWriter, values: readonly Vector[]): void {
  out.list(values, (value) => writeVector(out, value, 1));
}

export function readValues(input: FieldReader): Vector[] {
  return input.list(() => readVector(input, 1));
}

export function writeRowChange(out: FieldWriter, { set, add, maxKeyBytes }: RowChange): void {
  out.list(set, ({ column, value }) => {
    out.count(column);
    writeVector(out, value, 1);
  });
  out.list(add, ({ column, amount }) => {
    out.count(column);
    out.text(amount);
  });
  out.float(maxKeyBytes);
}

export function readRowChange(input: FieldReader): RowChange {
  return {
    set: input.list(() => ({ column: input.count(), value: readVector(input, 1) })),
    add: input.list(() => ({ column: input.count(), amount: input.text() })),
    maxKeyBytes: input.float(),
  };
}

export function writeChosenRows(out: FieldWriter, chosen: ChosenRows, format: number): void {
  const { selection, paging } = chosen;
  out.count(chosen.target);
  writeEdges(out, selection);
  out.float(selection.start);
  out.float(selection.end);
  out.flag(paging.reverse);
  out.float(paging.skip);
  out.float(paging.limit);
  out.flag(chosen.returning);
  if (format < 2) return;
  out.optional(selection.across, (across) => {
    out.count(across.depth);
    writeEdges(out, across);
  });
  out.optional(selection.keep, ({ end, count }) => {
    out.choice(KEPT_ENDS, end);
    out.float(count);
  });
}

export function readChosenRows(input: FieldReader, format: number): ChosenRows {
  const target = input.count();
  const run: Selection = { ...readEdges(input), start: input.float(), end: input.float() };
  const paging = { reverse: input.flag(), skip: input.float(), limit: input.float() };
  const returning = input.flag();
  if (format < 2) return { target, selection: run, paging, returning };
  const across = input.optional(() => ({ depth: input.count(), ...readEdges(input) }));
  const keep = input.optional(() => ({ end: input.choice(KEPT_ENDS), count: input.float() }));
  return { target, selection: { ...run, across, keep }, paging, returning };
}

function writeEdges(out: FieldWriter, { from, to }: Edges): void {
  const writeEdge = ({ values, after }: Edge): void => {
    writeValues(out, values);
    out.flag(after);
  };
  out.list(from, writeEdge);
  out.list(to, writeEdge);
}

function readEdges(input: FieldReader): Edges {
  const readEdge = (): Edge => ({ values: readValues(input), after: input.flag() });
  return { from: input.list(readEdge), to: input.list(readEdge) };
}

export function writeExpected(out: FieldWriter, expected: readonly Expectation[] | undefined): void {
  out.optional(expected, (list) =>
    out.list(list, ({ column, value }) => {
      out.count(column);
      out.optional(value ?? undefined, (vector) => writeVector(out, vector, 1));
    }),
  );
}

export function readExpected(input: FieldReader): Expectation[] | undefined {
  return input.optional(() =>
    input.list(() => ({ column: input.count(), value: input.optional(() => readVector(input, 1)) ?? null })),
  );
}

type InsertOptions = Pick<Insert, 'update' | 'guard' | 'returning'>;

export function writeInsertOptions(out: FieldWriter, { update, guard, returning = false }: InsertOptions): void {
  if (update !== undefined) {
    for (const columns of [update.set, update.add]) out.list(columns, (column) => out.count(column));
    out.float(update.maxKeyBytes);
  }
  out.optional(guard, ({ column, wins }) => {
    out.count(column);
    out.choice(WINNERS, wins);
  });
  out.flag(returning);
}

export function readInsertOptions(input: FieldReader, updates: boolean): InsertOptions {
  const readColumns = (): number[] => input.list(() => input.count());
  return {
    update: updates ? { set: readColumns(), add: readColumns(), maxKeyBytes: input.float() } : undefined,
    guard: input.optional(() => ({ column: input.count(), wins: input.choice(WINNERS) })),
    returning: input.flag(),
  };
}

export function writeRedefine(out: FieldWriter, redefine: Redefine): void {
  out.list(redefine.rename, ({ from, to }) => {
    writeAnyText(out, from);
    writeAnyText(out, to);
  });
  writeAnyTexts(out, redefine.drop);
  out.list(redefine.change, ({ name, type, nullable }) => {
    writeAnyText(out, name);
    out.optional(type, (text) => out.text(text));
    out.optional(nullable, (flag) => out.flag(flag));
  });
  out.list(redefine.add, ({ name, type, nullable, value }) => {
    writeAnyText(out, name);
    out.text(type);
    out.flag(nullable);
    writeVector(out, value, 1);
  });
  for (const names of [redefine.sortBy, redefine.uniqueBy]) out.optional(names, (list) => writeAnyTexts(out, list));
  out.choice(EPOCHS, redefine.epoch);
  out.float(redefine.maxKeyBytes);
  out.float(redefine.maxValueBytes);
}

export function readRedefine(input: FieldReader): Redefine {
  return {
    kind: 'redefine',
    rename: input.list(() => ({ from: readAnyText(input), to: readAnyText(input) })),
    drop: readAnyTexts(input),
    change: input.list(() => ({
      name: readAnyText(input),
      type: input.optional(() => input.text()),
      nullable: input.optional(() => input.flag()),
    })),
    add: input.list(() => ({
      name: readAnyText(input),
      type: input.text(),
      nullable: input.flag(),
      value: readVector(input, 1),
    })),
    sortBy: input.optional(() => readAnyTexts(input)),
    uniqueBy: input.optional(() => readAnyTexts(input)),
    epoch: input.choice(EPOCHS),
    maxKeyBytes: input.float(),
    maxValueBytes: input.float(),
  };
}
