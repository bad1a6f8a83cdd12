import { Refusal } from '../../base/errors.ts';
import { BULK } from '../../base/memory.ts';
import type { Meter } from '../../base/meter.ts';
import { inSlices, type Steps, WORK } from '../../base/steps.ts';
import type { Vector } from '../../columns/vector.ts';
import { type Dataset, emptyContents } from '../../dataset/dataset.ts';
import type { Column, Definition } from '../../dataset/definition.ts';
import { describeId } from '../../dataset/id-lookup.ts';
import { checkKeySizes } from '../../dataset/key-size.ts';
import { Order } from '../../dataset/order.ts';
import { Chunk } from '../../tree/leaves/chunk.ts';
import { rowNumbers, sortRows } from '../../tree/sorting/sort.ts';
import type { Tree } from '../../tree/tree.ts';
import { buildTree, treeOverLeaves } from '../../tree/writing/build.ts';
import { Incoming } from '../../tree/writing/incoming.ts';
import type { Applied } from '../applying/edit.ts';
import { LeafMaker } from '../applying/leaf-maker.ts';
import { pick } from '../applying/plan.ts';
import { asKeys } from '../applying/positions.ts';
import { type Command, checkPricedRows, type Redefine } from '../command.ts';
import { areEqual, rowsById } from '../planning/conflicts.ts';
import { buildOrders } from './build-orders.ts';
import { isColumn, type Mapping, type Rearrangement, type Redefinition, redefinitionOf } from './column-mapping.ts';
import { convertRows, measureTexts, surveyRows } from './conversion.ts';

/** Some columns of all rows, unpacked, in the old order. */
interface Gathered {
  /** By the new definition's indexes, with gaps. */
  readonly batch: readonly Vector[];
  readonly arrivals: Int32Array | Float64Array;
}

/** Builds what the new definition needs beside the old version, which it only reads. */
export function* applyRedefine(
  dataset: Dataset,
  command: Command & Redefine,
  version: number,
  meter: Meter | null,
): Steps<Applied> {
  const { count, nextArrival } = dataset;
  const plan = redefinitionOf(dataset.definition, count, command, version);
  checkPricedRows(command, count);
  const { definition } = plan;
  const empty = emptyContents(definition, dataset.rows.shape.store);
  let rows = plan.reorders ? empty.rows : yield* rowsInOldOrder(dataset.rows, plan, command, empty.rows);
  let ids = plan.keepsIds ? dataset.ids : null;
  const columns = gatheredColumns(plan);
  if (columns.length > 0) {
    const gathered = yield* gather(dataset, mappingsOf(plan, columns), command, meter);
    const { batch, arrivals } = gathered;
    if (plan.reorders) yield* checkSizes({ key: definition.key }, gathered, command);
    yield* checkSizes({ id: definition.id }, gathered, command);
    const build = ({ shape }: Tree, shown: readonly Column[], order: Uint32Array): Steps<Tree> =>
      buildTree(shape, new Incoming(pick(batch, shown), order, (row) => arrivals[row]));
    if (definition.id.length > 0) {
      const byId = yield* distinctIds(definition, gathered);
      if (empty.ids !== null) ids = yield* build(empty.ids, definition.indexed ?? [], byId);
    }
    if (plan.reorders) rows = yield* build(empty.rows, definition.stored, yield* newOrder(definition, gathered));
  }
  for (const order of plan.orders) if (order.reorders) yield* checkStoredKeys(dataset.rows, order, command);
  const unsorted = plan.orders.flatMap(({ reorders, definition }, at) =>
    reorders ? [{ definition, tree: empty.orders[at] }] : [],
  );
  const built = yield* buildOrders({ definition, tree: rows }, unsorted, meter);
  const orders: Tree[] = [];
  for (const [at, order] of plan.orders.entries()) {
    const tree = order.reorders ? (built.shift() as Tree) : new Order(dataset, order.definition.orderName).tree;
    orders.push(
      order.reorders || order.keepsRows ? tree : yield* rowsInOldOrder(tree, order, command, empty.orders[at]),
    );
  }
  const next = dataset.redefined(definition, version, { rows, ids, orders, nextArrival });
  const made = next.trees.filter((tree) => !dataset.trees.includes(tree));
  meter?.raiseTo(made.reduce((bytes, tree) => bytes + tree.memoryBytes, 0));
  return { dataset: next, outcome: { kind: 'defined', version, definition, created: false, count } };
}

/** Refuses the first of the old rows whose key would be too long in a new order. */
function* checkStoredKeys(rows: Tree, order: Rearrangement, command: Redefine): Steps {
  const { key } = order.definition;
  if (key.every(({ type }) => type.family !== 'text')) return;
  let position = 0;
  yield* surveyRows(rows, mappingsOf(order, key), command, ({ vectors, length }) => {
    const batch: Vector[] = [];
    for (const { index, slot } of key) batch[index] = vectors[slot];
    try {
      checkKeySizes({ orders: [order.definition] }, batch, 0, length, command.maxKeyBytes);
    } catch (error) {
      throw error instanceof Refusal ? error.inRow(position + (error.place.row ?? 0)) : error;
    }
    position += length;
  });
}

/** The columns that must be held unpacked, for a sort by key or by id. */
function gatheredColumns({ definition, reorders, keepsIds }: Redefinition): readonly Column[] {
  if (reorders) return definition.stored;
  return keepsIds ? [] : (definition.indexed ?? definition.id);
}

function mappingsOf({ mappings }: Rearrangement, columns: readonly Column[]): Mapping[] {
  return columns.map(({ index }) => mappings[index]);
}

function* rowsInOldOrder(rows: Tree, plan: Rearrangement, command: Redefine, { shape }: Tree): Steps<Tree> {
  if (plan.keepsRows) {
    const tightened = plan.mappings.filter(
      ({ column, source }) => isColumn(source) && source.nullable && !column.nullable,
    );
    yield* surveyRows(rows, tightened, command, () => {});
    return rows;
  }
  const maker = new LeafMaker(shape, rows.count);
  yield* convertRows(rows, mappingsOf(plan, plan.definition.stored), command, () => maker.room());
  return yield* treeOverLeaves(shape, maker.packedLeaves());
}

function* gather(
  { rows, count, nextArrival }: Dataset,
  mappings: readonly Mapping[],
  command: Redefine,
  meter: Meter | null,
): Steps<Gathered> {
  const texts = mappings.filter(({ column }) => column.type.storage.kind === 'text');
  // A heap that grew as it went would be copied again and again, each time without a pause.
  const textBytes = yield* measureTexts(rows, texts, command);
  const storages = mappings.map(({ column }) => column.type.storage);
  const wordBytes = storages.reduce((bytes, { width }) => bytes + count * width * 4, 0);
  meter?.expect([...textBytes.values()].reduce((sum, bytes) => sum + bytes, wordBytes));
  const all = Chunk.empty(storages, count, 0, BULK);
  if (nextArrival >= 2 ** 31) all.arrivals = BULK.floats(count);
  const batch: Vector[] = [];
  for (const [slot, mapping] of mappings.entries()) {
    all.vectors[slot].heap?.reserve(textBytes.get(mapping) ?? 0);
    batch[mapping.column.index] = all.vectors[slot];
  }
  yield* convertRows(rows, mappings, command, () => all);
  return { batch, arrivals: all.arrivals };
}

function checkSizes(
  columns: Partial<Pick<Definition, 'key' | 'id'>>,
  { batch, arrivals }: Gathered,
  command: Redefine,
): Steps {
  return inSlices(0, arrivals.length, WORK.word, (from, to) =>
    checkKeySizes(columns, batch, from, to, command.maxKeyBytes),
  );
}

/** The rows by id, which no two may share. */
function* distinctIds(definition: Definition, { batch, arrivals }: Gathered): Steps<Uint32Array> {
  const ids = pick(batch, definition.id);
  const order = yield* rowsById(ids, arrivals.length);
  let [row, earlier] = [Number.POSITIVE_INFINITY, 0];
  yield* inSlices(1, order.length, WORK.row, (from, to) => {
    for (let at = from; at < to; at++) {
      if (order[at] < row && areEqual(ids, order[at], ids, order[at - 1])) [row, earlier] = [order[at], order[at - 1]];
    }
  });
  if (!Number.isFinite(row)) return order;
  throw new Refusal(
    'duplicate_id',
    `The rows at positions ${earlier} and ${row} would share the id ${describeId(definition, ids, row)}; delete or change one first.`,
    { row },
  );
}

function* newOrder({ key, signs }: Definition, { batch, arrivals }: Gathered): Steps<Uint32Array> {
  const order = yield* rowNumbers(arrivals.length);
  yield* sortRows(order, [...pick(batch, key), yield* asKeys(arrivals)], [...signs, 1]);
  return order;
}
