import { Refusal } from '../../base/errors.ts';
import { BULK } from '../../base/memory.ts';
import type { Meter } from '../../base/meter.ts';
import { inSlices, type Steps, WORK } from '../../base/steps.ts';
import type { Dataset } from '../../dataset/dataset.ts';
import { Order } from '../../dataset/order.ts';
import { RowFinder } from '../../dataset/row-finder.ts';
import type { Spans } from '../../dataset/spans.ts';
import { BEFORE_EQUALS } from '../../tree/leaves/chunk.ts';
import { Finger } from '../../tree/search/finger.ts';
import type { Tree } from '../../tree/tree.ts';
import type { Draft } from '../applying/draft.ts';
import { type Applied, type ApplyContext, edit } from '../applying/edit.ts';
import { isSmallPlan, textBytesOf } from '../applying/in-place.ts';
import { chunkOf, LeafMaker } from '../applying/leaf-maker.ts';
import { Plan, pick } from '../applying/plan.ts';
import { firstOf, spansAt, visitLeaves } from '../applying/positions.ts';
import { type Command, changesKey, checkPricedRows, type PatchSelection, type Updated } from '../command.ts';
import { chosenRows } from './chosen-rows.ts';
import { RowEditor } from './row-editor.ts';

/** A round's rows are held unpacked, and take about this much with their lists. */
const ROUND_BYTES = 1024 * 1024;
const LIST_BYTES_PER_ROW = 64;

/** Some of the chosen rows: `count` of them, from number `first` on in the order that they were chosen in. */
interface Round {
  readonly first: number;
  readonly count: number;
}

/** The rows that a patch has chosen, by their positions in `order`. */
interface Chosen {
  readonly dataset: Dataset;
  readonly command: PatchSelection;
  readonly order: Order;
  readonly spans: Spans;
}

/**
 * A large patch is planned and applied in rounds, each read from the old version. Rows that move would shift those of
 * later rounds at random. So they all leave in a first pass, and a second plans the rounds again for them to arrive.
 */
export function* applyPatchSelection(
  dataset: Dataset,
  command: Command & PatchSelection,
  version: number,
  { meter }: ApplyContext,
): Steps<Applied> {
  const order = new Order(dataset, command.order);
  const spans = yield* chosenRows(dataset, order, command, meter);
  const chosen = { dataset, command, order, spans };
  const { count } = spans;
  checkPricedRows(command, count);
  const rounds = roundsOf(dataset, command, count);
  const only = rounds.length === 1 ? yield* planRound(chosen, rounds[0], 'both', dataset.rows) : null;
  const isSmall = count === 0 || (only !== null && (yield* isSmallPlan(dataset, only)));
  return yield* edit(dataset, count, isSmall, (draft) => carryOut(draft, chosen, only, version, meter));
}

/** `only` is the plan of a patch that has just one round. */
function* carryOut(
  draft: Draft,
  chosen: Chosen,
  only: Plan | null,
  version: number,
  meter: Meter | null,
): Steps<Updated> {
  const { dataset, command, spans } = chosen;
  const { definition, rows } = dataset;
  const returned = command.returning ? new LeafMaker(rows.shape, spans.count) : null;
  for (const half of only === null ? (['leave', 'arrive'] as const) : (['both'] as const)) {
    if (half === 'arrive' && draft.contents.rows.count === rows.count) break;
    for (const round of roundsOf(dataset, command, spans.count)) {
      const plan = only ?? (yield* planRound(chosen, round, half, draft.main.tree));
      yield* draft.apply(plan);
      if (returned !== null && half !== 'arrive') yield* returned.addEach(chunkOf(definition, plan), spans.step);
      if (only !== null) break;
      meter?.endRound(dataset.next(version, draft.contents).memoryBytes + (returned?.memoryBytes ?? 0));
      yield;
    }
  }
  const shown = returned && { definition, leaves: returned.briefLeaves(), reverse: false };
  return { kind: 'updated', version, updated: spans.count, rows: shown };
}

/**
 * Rows that move may land in every leaf, as any rows may in a named order, and each round then packs those anew. So such
 * rounds grow with the dataset.
 */
function roundsOf(dataset: Dataset, command: PatchSelection, count: number): Round[] {
  const { definition, rows, orders, memoryBytes } = dataset;
  const rowBytes = rows.root.rawBytes / rows.count + textBytesOf(command.set.map(({ value }) => value));
  const roundBytes = Math.max(ROUND_BYTES, orders.length > 0 || changesKey(definition, command) ? memoryBytes : 0);
  const size = Math.ceil(roundBytes / (rowBytes + LIST_BYTES_PER_ROW * (1 + orders.length)));
  const rounds: Round[] = [];
  for (let first = 0; first < count; first += size) rounds.push({ first, count: Math.min(size, count - first) });
  return rounds;
}

/** The plan's rows stand as in the order that chose them. `current` is the tree of `sortBy` as earlier rounds left it. */
function* planRound(
  { dataset, command, order, spans }: Chosen,
  { first, count }: Round,
  half: 'leave' | 'arrive' | 'both',
  current: Tree,
): Steps<Plan> {
  const { definition, rows, ids, nextArrival } = dataset;
  /** The row that is changed in this turn, and the other way about. */
  const rowOf = (turn: number): number => (spans.step === 1 ? turn : count - 1 - turn);
  const positions = BULK.floats(count);
  let span = 0;
  yield* inSlices(0, count, WORK.value, (from, to) => {
    for (let turn = from; turn < to; turn++) {
      span = spans.spanAt(first + turn, span);
      positions[rowOf(turn)] = spans.positionAt(first + turn, span);
    }
  });
  const editor = RowEditor.forPatch(dataset, count, command);
  let started = 0;
  yield* visitLeaves(order.tree, yield* spansAt(positions, null), (leaf, from, to) => {
    editor.startAsStored(started, leaf, from, to, order.definition);
    started += to - from;
  });

  const plan = new Plan(editor.vectors, count, (row) => nextArrival + first + rowOf(row));
  const index = ids === null ? null : new Finger(ids);
  const id = {
    vectors: pick(plan.vectors, definition.id),
    row: 0,
    length: definition.id.length,
    tiebreak: BEFORE_EQUALS,
  };
  const source = new Finger(order.tree);
  const finderIn = (tree: Tree): RowFinder => RowFinder.between(order.definition, { definition, tree });
  const finder = order.tree === rows ? null : finderIn(current);
  const goneBefore = spans.step === 1 ? rows.count - current.count : 0;
  const arriving = BULK.rowNumbers(count);
  let arrivals = 0;
  const editWork =
    WORK.row * (command.set.length + command.add.length) + textBytesOf(command.set.map(({ value }) => value));
  yield* inSlices(
    0,
    count,
    editWork +
      (finder === null ? 0 : WORK.search) +
      (index !== null && changesKey(definition, command) ? WORK.search : 0),
    (from, to) => {
      for (let turn = from; turn < to; turn++) {
        const row = rowOf(turn);
        let moves: boolean;
        try {
          moves = editor.edit(row, 0);
        } catch (error) {
          if (!(error instanceof Refusal)) throw error;
          throw error.inRow(finderIn(rows).positionOf(source.moveTo(positions[row])));
        }
        if (half !== 'arrive') {
          const position = finder?.positionOf(source.moveTo(positions[row])) ?? positions[row] - goneBefore;
          (moves ? plan.moving : plan.staying).add(row, position);
        }
        if (!moves || half === 'leave') continue;
        arriving[arrivals++] = row;
        id.row = row;
        if (index !== null) plan.movingIds.add(row, index.search(id));
      }
    },
  );
  plan.arriving = firstOf(arriving, arrivals);
  return plan;
}
