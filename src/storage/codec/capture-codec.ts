import { pace } from '../../base/pace.ts';
import { Dataset, emptyContents } from '../../dataset/dataset.ts';
import type { Definition } from '../../dataset/definition.ts';
import type { LeafStore } from '../../tree/leaf-store.ts';
import type { Tree } from '../../tree/tree.ts';
import { treeOverLeaves } from '../../tree/writing/build.ts';
import type { Capture, Catalog } from '../../writes/catalog.ts';
import { buildOrders } from '../../writes/redefining/build-orders.ts';
import { PagedReceipts } from '../receipts/paged-receipts.ts';
import { COUNT, FLAG, struct, TEXT } from './codec.ts';
import type { FieldReader } from './field-reader.ts';
import { FieldWriter } from './field-writer.ts';
import { MalformedData } from './format.ts';
import { formatOfDefinition } from './oldest-format.ts';
import { readDefinition, writeDefinition } from './parts.ts';
import { readHead, readPart, writeHead } from './receipt-sections.ts';
import { readLeaves, rowSections } from './row-sections.ts';
import { type PieceUse, type Section, SectionReader, streamSections } from './sections.ts';
import { CAPTURE_FIELDS } from './tagged-fields.ts';

const HEAD = struct({ name: TEXT, version: COUNT, position: COUNT, hasDataset: FLAG, receiptCount: COUNT });
/** What follows the definition. */
const DATASET_HEAD = struct({ definedAt: COUNT, nextArrival: COUNT, count: COUNT, hasIndex: FLAG });

/** The capture's bytes in pieces of at most 512 KiB. It shares the event loop. */
export function encodeCapture(capture: Capture, use: PieceUse = 'kept'): AsyncGenerator<Uint8Array> {
  const format = formatOf(capture);
  return streamSections(format, captureSections(capture, format), use);
}

function formatOf({ dataset, receipts }: Capture): number {
  const ofDataset =
    dataset === null ? 1 : Math.max(dataset.definition.orderedAt > 0 ? 2 : 1, formatOfDefinition(dataset.definition));
  return Math.max(ofDataset, receipts instanceof PagedReceipts ? receipts.format : 1);
}

/**
 * Reads a capture for the catalog to restore, sharing the event loop. It shares no memory with the bytes, cut anywhere.
 * Throws `NewerFormat` or `MalformedData`. There is no checksum here: whatever carries the bytes has one.
 */
export async function decodeCapture(pieces: AsyncIterable<Uint8Array>, catalog: Catalog): Promise<Capture> {
  const source = pieces[Symbol.asyncIterator]();
  try {
    return await readCapture(new SectionReader(source), catalog);
  } finally {
    await source.return?.();
  }
}

function* captureSections({ name, version, position, dataset, receipts }: Capture, format: number): Generator<Section> {
  const out = new FieldWriter();
  HEAD.write(out, { name, version, position, hasDataset: dataset !== null, receiptCount: receipts.length });
  const bareKeys = ('add' in receipts && receipts.bareKeys) || undefined;
  const ordersAt = dataset?.orders.length ? dataset.definition.orders.map(({ orderedAt }) => orderedAt) : undefined;
  if (format >= 3) CAPTURE_FIELDS.write(out, { bareKeys, ordersAt });
  yield out.take();
  if (dataset !== null) {
    if (format >= 2) out.count(dataset.definition.orderedAt);
    writeDefinition(out, dataset.definition);
    const { definedAt, nextArrival, count, ids } = dataset;
    DATASET_HEAD.write(out, { definedAt, nextArrival, count, hasIndex: ids !== null });
    yield out.take();
    yield* rowSections(out, dataset.rows.leaves());
    if (dataset.ids !== null)
      yield* rowSections(out, dataset.staleIds?.liveLeaves(dataset.ids) ?? dataset.ids.leaves());
  }
  if (receipts instanceof PagedReceipts) yield* receiptSections(out, receipts);
}

function* receiptSections(out: FieldWriter, receipts: PagedReceipts): Generator<Section> {
  const numbers = new Map<Definition, number>();
  const refer = (definition: Definition): void => {
    const known = numbers.get(definition);
    out.count(known ?? numbers.size);
    if (known !== undefined) return;
    numbers.set(definition, numbers.size);
    writeDefinition(out, definition);
  };
  yield* receipts.bareKeySections(out);
  for (const { head, sections } of receipts.list()) {
    writeHead(out, head, refer);
    yield out.take();
    yield* sections;
  }
}

async function readCapture(sections: SectionReader, catalog: Catalog): Promise<Capture> {
  const format = await sections.begin();
  const [{ name, version, position, hasDataset, receiptCount }, { bareKeys = 0, ordersAt = [] }] = await sections.read(
    (input) => [HEAD.read(input), format >= 3 ? CAPTURE_FIELDS.read(input) : {}] as const,
  );
  const dataset = hasDataset ? await readDataset(sections, format, version, ordersAt, catalog.leaves) : null;
  const receipts = receiptCount === 0 ? ([] as const) : (catalog.receiptStore.create() as PagedReceipts);
  if (receipts instanceof PagedReceipts) {
    receipts.keep(dataset?.definition.spec.keepKeys);
    for (let left = bareKeys; left > 0; ) left -= await sections.read((input) => receipts.readBareKeys(input, left));
    await readReceipts(sections, receiptCount, receipts);
  }
  await sections.end();
  return { name, version, position, dataset, receipts };
}

/** A section at a time, so that an answer need never be whole in memory. */
async function readReceipts(sections: SectionReader, count: number, receipts: PagedReceipts): Promise<void> {
  const definitions: Definition[] = [];
  const referred = (input: FieldReader): Definition => {
    const number = input.count();
    if (number > definitions.length) throw new MalformedData('a receipt names an unknown definition');
    definitions[number] ??= readDefinition(input);
    return definitions[number];
  };
  for (let index = 0; index < count; index++) {
    const head = await sections.read((input) => readHead(input, () => referred(input)));
    const recording = receipts.begin(head);
    for (let left = head.length; left > 0; ) {
      const part = await sections.read((input) => readPart(input, head, left));
      receipts.addPart(recording, part);
      left -= part.length;
    }
    receipts.end(recording);
  }
}

async function readDataset(
  sections: SectionReader,
  format: number,
  version: number,
  ordersAt: readonly number[],
  store: LeafStore,
): Promise<Dataset> {
  const { definition, definedAt, nextArrival, count, hasIndex } = await sections.read((input) => ({
    definition: readDefinition(input, format < 2 ? 0 : input.count(), ordersAt),
    ...DATASET_HEAD.read(input),
  }));
  const empty = emptyContents(definition, store);
  if (hasIndex !== (empty.ids !== null)) throw new MalformedData('the id index does not suit the definition');
  if (ordersAt.length !== empty.orders.length) throw new MalformedData('the orders do not suit the definition');
  const fill = async ({ shape }: Tree): Promise<Tree> =>
    pace(treeOverLeaves(shape, await readLeaves(sections, shape, count)));
  if (count === 0) return new Dataset(definition, definedAt, version, { ...empty, nextArrival });
  const rows = await fill(empty.rows);
  const ids = empty.ids === null ? null : await fill(empty.ids);
  // They follow from the rows, so they are not stored.
  const unsorted = definition.orders.map((order, at) => ({ definition: order, tree: empty.orders[at] }));
  const orders = await pace(buildOrders({ definition, tree: rows }, unsorted, null));
  return new Dataset(definition, definedAt, version, { rows, ids, orders, nextArrival });
}
