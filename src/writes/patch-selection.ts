import { Refusal } from '../base/errors.ts';
import { BULK } from '../base/memory.ts';
import { inSlices, type Steps, WORK } from '../base/steps.ts';
import { compareValues, type Vector } from '../columns/vector.ts';
import type { Dataset } from '../dataset/dataset.ts';
import type { Definition } from '../dataset/definition.ts';
import { checkKeySizes } from '../dataset/key-size.ts';
import { pageOf } from '../dataset/page.ts';
import type { Spans } from '../dataset/spans.ts';
import { Chunk } from '../tree/leaves/chunk.ts';
import type { PatchSelection, Updated } from './command.ts';
import type { Draft } from './draft.ts';
import { type Applied, edit } from './edit.ts';
import { LeafMaker } from './leaf-maker.ts';
import { setsTextKey } from './merger.ts';
import { repeated } from './repeated.ts';
import { isSmallPatch, rowsPerRound } from './scale.ts';
import { stretchesOf, visitLeaves } from './stretches.ts';
import { addTo, amountOf } from './sums.ts';

/** Some of the chosen rows, in stored order, with their new values. */
interface Round {
  readonly positions: Float64Array;
  readonly rows: Chunk;
  /** 1 for each whose sort key has changed. */
  readonly moves: Uint8Array;
  /** The row that is changed as number `turn` of the round, and the other way about. */
  rowOf(turn: number): number;
}

export function* applyPatchSelection(dataset: Dataset, command: PatchSelection, version: number): Steps<Applied> {
  const { definition } = dataset;
  const { rows: spans } = yield* pageOf(dataset.rows, command.selection, command.paging);
  const { count } = spans;
  const isSmall = isSmallPatch(dataset, command, count);
  // A small write is in place, so all that can refuse it must come before its first change.
  const roundRows = isSmall ? count : rowsPerRound(dataset, command, count);
  return yield* edit(dataset, version, isSmall, function* (draft): Steps<Updated> {
    const firstArrival = draft.takeArrivals(count);
    const returned = command.returning ? new LeafMaker(dataset.rows.shape, count) : null;
    for (let first = 0; first < count; first += roundRows) {
      if (first > 0) yield;
      const round = yield* changedRows(dataset, command, spans, first, Math.min(roundRows, count - first));
      yield* store(draft, round, firstArrival + first);
      if (returned !== null) yield* addInTurn(returned, round);
    }
    const rows = returned && { definition, leaves: returned.briefLeaves(), reverse: false };
    return { kind: 'updated', version, updated: count, rows };
  });
}

function* changedRows(
  { definition, rows: tree }: Dataset,
  command: PatchSelection,
  spans: Spans,
  first: number,
  count: number,
): Steps<Round> {
  const rowOf = (turn: number): number => (spans.step === 1 ? turn : count - 1 - turn);
  const positions = BULK.floats(count);
  let span = 0;
  yield* inSlices(0, count, WORK.value, (from, to) => {
    for (let turn = from; turn < to; turn++) {
      span = spans.spanAt(first + turn, span);
      positions[rowOf(turn)] = spans.positionAt(first + turn, span);
    }
  });
  const old = tree.shape.layout.newChunk(count, 0, BULK);
  yield* visitLeaves(tree, yield* stretchesOf(positions), (leaf, from, to) =>
    old.insertRows(old.length, leaf, from, to),
  );
  const rows = new Chunk([...old.vectors], old.arrivals, 0);
  rows.length = count;
  for (const { column, value } of command.set)
    rows.vectors[definition.columns[column].slot] = yield* repeated(value, count);

  const change = rowChanger(definition, command, old.vectors, rows.vectors);
  const moves = BULK.bytes(count);
  const work = WORK.value * (command.set.length + command.add.length);
  yield* inSlices(0, count, work, (from, to) => {
    let turn = from;
    try {
      for (; turn < to; turn++) moves[rowOf(turn)] = Number(change(rowOf(turn)));
    } catch (error) {
      throw error instanceof Refusal ? error.inRow(positions[rowOf(turn)]) : error;
    }
  });
  return { positions, rows, moves, rowOf };
}

/** The function that it returns makes a row's sums, and says whether its sort key has changed. */
function rowChanger(
  definition: Definition,
  { set, add, maxKeyBytes }: PatchSelection,
  old: readonly Vector[],
  changed: readonly Vector[],
): (row: number) => boolean {
  const { columns, key } = definition;
  const assigned = set.map(({ column }) => column);
  const assignedKey = key.filter(({ index }) => assigned.includes(index));
  const mayLengthenKey = setsTextKey(definition, assigned);
  const batch = columns.map(({ slot }) => changed[slot]);
  const sums = add.map((increment) => {
    const column = columns[increment.column];
    return { column, amount: amountOf(column, increment) };
  });
  return (row) => {
    let moves = assignedKey.some(({ slot }) => compareValues(old[slot], row, changed[slot], row, 1) !== 0);
    for (const { column, amount } of sums) {
      const differs = addTo(column, changed[column.slot], row, amount);
      moves ||= differs && column.slot < key.length;
    }
    if (moves && mayLengthenKey) checkKeySizes(definition, batch, row, row + 1, maxKeyBytes);
    return moves;
  };
}

function* store(draft: Draft, round: Round, firstArrival: number): Steps {
  const { rows, rowOf } = round;
  const batch = draft.definition.columns.map(({ slot }) => rows.vectors[slot]);
  const [staying, moving] = [yield* rowsWhere(round, 0), yield* rowsWhere(round, 1)];
  yield* draft.overwriteAt(staying.positions, batch, staying.rows);
  yield* draft.removeAt(moving.positions);
  yield* draft.insert(batch, rowOf(0) === 0 ? moving.rows : moving.rows.reverse(), (row) => firstArrival + rowOf(row));
}

function* rowsWhere(round: Round, moves: number): Steps<{ rows: Uint32Array; positions: Float64Array }> {
  const { length } = round.positions;
  const [rows, positions] = [BULK.rowNumbers(length), BULK.floats(length)];
  let count = 0;
  yield* inSlices(0, length, WORK.value, (from, to) => {
    for (let row = from; row < to; row++) {
      if (round.moves[row] !== moves) continue;
      rows[count] = row;
      positions[count++] = round.positions[row];
    }
  });
  return { rows: rows.subarray(0, count), positions: positions.subarray(0, count) };
}

function* addInTurn(maker: LeafMaker, { rows, rowOf }: Round): Steps {
  for (let turn = 0, chunk = maker.room(); turn < rows.length; turn++) {
    if (chunk !== maker.room()) yield;
    chunk = maker.room();
    chunk.insertRows(chunk.length, rows, rowOf(turn), rowOf(turn) + 1);
  }
}
