// The timestamps of Spark, Hive and Impala: nanoseconds of the day, then a Julian day. The library would wrap those
// outside the years 1677 to 2262 round, so it is asked for their bytes, and they are converted here.
import { type Batch, type DataType, Type, tableFromIPC } from '@uwdata/flechette';
import { ElementField, type PagesField, Physical } from './format.ts';
import { i32, type Struct } from './thrift.ts';

const BYTES = 12;
const JULIAN_1970 = 2_440_588;
const NANOSECONDS_PER_DAY = 86_400_000_000_000n;

export type Int96Unit = 'us' | 'ns';

/** A schema's element or a column's pages, with fixed-length bytes in place of INT96. They are encoded alike. */
export function asBytes(described: Struct, fields: typeof ElementField | typeof PagesField): Struct {
  if (described.number(fields.type) !== Physical.int96) return described;
  const length = fields === ElementField ? { [ElementField.length]: i32(BYTES) } : {};
  return described.with({ [fields.type]: i32(Physical.fixedByteArray), ...length });
}

/** One leaf's part of a batch. */
export class Int96Values {
  readonly #view: DataView;
  /** The leaf, and the structs that it is null with. */
  readonly #masks: readonly Batch<unknown>[];

  constructor(masks: readonly Batch<unknown>[]) {
    const { buffer, byteOffset, byteLength } = masks[0].values as Uint8Array;
    this.#view = new DataView(buffer, byteOffset, byteLength);
    this.#masks = masks;
  }

  /** The leaves of an Arrow stream of one batch, in order. Call the one that is wanted. */
  static leavesOf(stream: Uint8Array): (() => Int96Values)[] {
    const below = (batch: Batch<unknown>, structs: readonly Batch<unknown>[]): (() => Int96Values)[] => {
      const masks = [batch, ...structs];
      const isStruct = (batch.type as DataType).typeId === Type.Struct;
      const children: Batch<unknown>[] | undefined = batch.children;
      return children?.flatMap((child) => below(child, isStruct ? masks : [])) ?? [() => new Int96Values(masks)];
    };
    return tableFromIPC(stream).children.flatMap((column) => below(column.data[0], []));
  }

  /** Takes out of `units` those that cannot hold every value exactly. */
  narrow(units: Set<Int96Unit>): void {
    this.#each((nanoseconds) => {
      if (BigInt.asIntN(64, nanoseconds) !== nanoseconds) units.delete('ns');
      const microseconds = nanoseconds / 1000n;
      if (BigInt.asIntN(64, microseconds) * 1000n !== nanoseconds) units.delete('us');
    });
  }

  /** Makes the values 64-bit counts from 1970, in place. */
  convert(unit: Int96Unit): void {
    this.#each((nanoseconds, row) => {
      this.#view.setBigInt64(row * 8, unit === 'ns' ? nanoseconds : nanoseconds / 1000n, true);
    });
  }

  #each(use: (nanoseconds: bigint, row: number) => void): void {
    const masks = this.#masks.filter(({ nullCount }) => nullCount > 0);
    for (let row = 0; row < this.#masks[0].length; row++) {
      if (!masks.every((mask) => mask.isValid(row))) continue;
      const days = this.#view.getInt32(row * BYTES + 8, true) - JULIAN_1970;
      use(BigInt(days) * NANOSECONDS_PER_DAY + this.#view.getBigInt64(row * BYTES, true), row);
    }
  }
}
