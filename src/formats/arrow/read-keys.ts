import { ByteWriter } from '../../base/byte-writer.ts';
import { tooManyKeys } from '../../base/limits.ts';
import type { Memory } from '../../base/memory.ts';
import { inSlices, WORK } from '../../base/steps.ts';
import type { SortKey } from '../../dataset/definition.ts';
import { badKeyLength, Probes } from '../../dataset/probes.ts';
import { type ColumnType, Fit } from '../../types/column-type.ts';
import { EpochType, withEpoch } from '../../types/epoch-type.ts';
import type { TimeUnit } from '../../types/timestamp-type.ts';
import type { ReadContext, Upload } from '../upload.ts';
import { ChunkedArray } from './arrow-array.ts';
import { ArrowBody } from './arrow-body.ts';
import { ColumnLoader, withValue } from './column-loader.ts';
import { isNumber } from './conversion.ts';
import { checkReadable, valuesOf } from './schema.ts';
import { spellForCounting, spellMeaning, takesNumbers } from './spelling.ts';
import { Workspace } from './workspace.ts';

/** A key's lengths and fit. */
const KEY_BYTES = 3;

/** Reads a batch of keys: a column for each leading sort column, in order, whatever its name. */
export async function readArrowKeys(upload: Upload, order: SortKey, context: ReadContext): Promise<Probes> {
  const workspace = new Workspace(context);
  const body = await ArrowBody.open(upload, workspace);
  const { fields } = body.schema;
  const { epoch } = context.hints;
  for (const field of fields) checkReadable(field, 'Cast it to the type of its sort column.');
  if (fields.length === 0 || fields.length > order.key.length) throw badKeyLength(order, fields.length);
  const count = await body.countRows();
  if (count > context.limits.batchKeys) throw tooManyKeys(context.limits.batchKeys);
  const columns = order.key.slice(0, fields.length);
  context.reservation.reserve(count * columns.reduce((sum, { type }) => sum + type.storage.width * 4 + 2, KEY_BYTES));

  const given = fields.map(() => new ChunkedArray());
  const probes = new ArrowProbes(order, count, workspace.memory, given, epoch);
  const fits = fields.map((_, part) => (part === 0 ? probes.fits : workspace.memory.bytes(count)));
  const loaders = columns.map(({ name, type }, part) => {
    const column = { name, type, nullable: true };
    const destination = { column, vector: probes.vector(part), fits: fits[part], takesAnyScalar: false };
    return new ColumnLoader(fields[part], destination, { rules: null, reading: 0, epoch }, workspace);
  });
  for await (const piece of body.pieces({ keepsPieces: true })) {
    given[piece.fieldIndex].add(piece.array);
    await workspace.run(loaders[piece.fieldIndex].load(piece.array, piece.array.length, piece.firstRow));
  }
  probes.lengths.fill(fields.length);
  probes.decidingLengths.fill(1);
  for (let part = 1; part < fields.length; part++) {
    await workspace.run(inSlices(0, count, WORK.word, (from, to) => countIn(probes, part, fits[part], from, to)));
  }
  return probes;
}

/** Lets one more value decide the place of each key whose values so far are all storable. */
function countIn(probes: Probes, part: number, fits: Uint8Array, from: number, to: number): void {
  for (let index = from; index < to; index++) {
    if (probes.fits[index] !== Fit.exact) continue;
    probes.fits[index] = fits[index];
    probes.decidingLengths[index] = part + 1;
  }
}

const spelled = new ByteWriter();

/** Spells an unstorable value only when a distance needs it: of nanoseconds that probe milliseconds, nearly all are. */
class ArrowProbes extends Probes {
  /** By key column. */
  readonly #given: readonly ChunkedArray[];
  /** By key column, as the request sees them. */
  readonly #types: readonly ColumnType[];

  constructor(
    order: SortKey,
    count: number,
    memory: Memory,
    given: readonly ChunkedArray[],
    epoch: TimeUnit | undefined,
  ) {
    super(order, count, memory);
    this.#given = given;
    this.#types = order.key.map(({ type }) => withEpoch(type, epoch));
  }

  override spelling(index: number): string {
    const part = this.decidingLengths[index] - 1;
    const given = this.#given[part];
    const array = given.find(index);
    const type = this.#types[part];
    const spell = takesNumbers(type) || isNumber(valuesOf(array.field).type) ? spellForCounting : spellMeaning;
    spelled.length = 0;
    withValue(array, given.index, (values, at) => spell(values, at, spelled));
    return type instanceof EpochType ? type.measurable(spelled.toString()) : spelled.toString();
  }
}
