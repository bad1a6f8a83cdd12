import { readFileSync } from 'node:fs';
import * as arrow from 'apache-arrow';
import { ByteWriter } from '../../../src/base/byte-writer.ts';
import { Refusal } from '../../../src/base/errors.ts';
import { DEFAULT_LIMITS, type Limits } from '../../../src/base/limits.ts';
import { Definition } from '../../../src/dataset/definition.ts';
import { readArrowRows } from '../../../src/formats/arrow/read-rows.ts';
import type { Creation, FileHints, ReadContext, ReadRows, Upload } from '../../../src/formats/upload.ts';
import { printed } from '../../../src/types/column-type.ts';

export interface ReadOptions {
  /** The sizes of the upload's chunks, used in turn. */
  readonly cuts?: readonly number[];
  readonly limits?: Partial<Limits>;
  readonly memoryBytes?: number;
  readonly hints?: FileHints;
}

export function uploadOf(bytes: Uint8Array, cuts: readonly number[] = [65_536]): Upload {
  return {
    size: bytes.length,
    charset: null,
    async *chunks() {
      for (let at = 0, turn = 0; at < bytes.length; at += cuts[turn++ % cuts.length]) {
        yield bytes.subarray(at, at + cuts[turn % cuts.length]);
      }
    },
    whole: () => Promise.reject(new Error('Arrow bodies are never held whole.')),
  };
}

export function contextOf({ limits, hints = {}, memoryBytes = 256 << 20 }: ReadOptions = {}): ReadContext {
  let left = memoryBytes;
  const reserve = (bytes: number) => {
    left -= bytes;
    if (!(left >= 0)) throw new Refusal('out_of_space', 'The budget is spent.');
  };
  return { limits: { ...DEFAULT_LIMITS, ...limits }, reservation: { reserve, checkWanted() {} }, hints };
}

export function creation(sortBy: string, types: Record<string, string> = {}): Creation {
  return { sortBy: [sortBy], uniqueBy: null, types: new Map(Object.entries(types)) };
}

export function read(bytes: Uint8Array, target: Definition | Creation, options: ReadOptions = {}) {
  return readArrowRows(uploadOf(bytes, options.cuts), target, contextOf(options));
}

/** Each column's values as bare text. */
export function textsOf({ definition, rows }: ReadRows): Record<string, (string | null)[]> {
  const texts = definition.columns.map(({ name, type, index }) => {
    const vector = rows.vectors[index];
    const text = (row: number) => (vector.isNull(row) ? null : printed(type, vector, row));
    return [name, Array.from({ length: rows.count }, (_, row) => text(row))];
  });
  return Object.fromEntries(texts);
}

export async function refusalOf(work: Promise<unknown>) {
  const error = await work.then(
    () => new Error('It was accepted.'),
    (thrown) => thrown,
  );
  if (!(error instanceof Refusal)) throw error;
  return { code: error.code, detail: error.message, ...error.place };
}

/** Has apache-arrow write the columns. */
export function ipc(columns: Record<string, arrow.Vector>, format: 'stream' | 'file' = 'stream'): Buffer {
  return Buffer.from(arrow.tableToIPC(new arrow.Table(columns), format));
}

/** A vector of counts in two's complement: apache-arrow's builders take times as milliseconds, which loses digits. */
export function counts(type: arrow.DataType, values: readonly (bigint | null)[]): arrow.Vector {
  const bits = 'bitWidth' in type ? Number(type.bitWidth) : type.ArrayType.BYTES_PER_ELEMENT * 8;
  const bytes = new Uint8Array((values.length * bits) / 8);
  const nullBitmap = new Uint8Array(Math.ceil(values.length / 8));
  for (const [row, value] of values.entries()) {
    if (value !== null) nullBitmap[row >> 3] |= 1 << (row & 7);
    // What lies under a null is arbitrary.
    const units = value ?? 0x7f7f_7f7f_7f7f_7f7fn;
    for (let bit = 0; bit < bits; bit += 8) bytes[(row * bits + bit) / 8] = Number((units >> BigInt(bit)) & 255n);
  }
  const data = new type.ArrayType(bytes.buffer);
  return arrow.makeVector(arrow.makeData({ type, length: values.length, nullBitmap, data } as never));
}

/** A definition with a key `k` that bodies may leave out, and these columns. */
export function defined(types: Record<string, string>, nullable = true): Definition {
  const columns = Object.entries(types).map(([name, type]) => ({ name, type, nullable }));
  return new Definition({ columns: [...columns, { name: 'k', type: 'int8', nullable: true }], sortBy: ['k'] });
}

export function drain(print: (out: ByteWriter) => Generator<void, void, void>): Buffer[] {
  const out = new ByteWriter();
  return [...Array.from(print(out), () => out.take()), out.take()];
}

/** A file that fixtures/write.py made. */
export function fixture(name: string): Buffer {
  return readFileSync(new URL(`fixtures/${name}`, import.meta.url));
}

export const typesOf = ({ definition }: ReadRows): Record<string, string> =>
  Object.fromEntries(definition.columns.map(({ name, type }) => [name, type.name]));

/** A stream whose column `v` has an extension type. */
export function marked(v: arrow.Vector, name: string, metadata = ''): Buffer {
  const table = new arrow.Table({ v });
  table.schema.fields[0].metadata.set('ARROW:extension:name', name).set('ARROW:extension:metadata', metadata);
  return Buffer.from(arrow.tableToIPC(table));
}

export function periods(frequency: string, ordinals: readonly (bigint | null)[]): Buffer {
  return marked(counts(new arrow.Int64(), ordinals), 'pandas.period', `{"freq": "${frequency}"}`);
}

export function uuids(texts: readonly (string | null)[]): Buffer {
  const bytes = texts.map((text) => text && Buffer.from(text.replaceAll('-', ''), 'hex'));
  return marked(arrow.vectorFromArray(bytes, new arrow.FixedSizeBinary(16)), 'arrow.uuid');
}

/** apache-arrow has no 128-bit integers, so it writes the batch of a decimal behind the schema of one. */
export function wideIntegers(name: string, values: readonly bigint[]): Buffer {
  const schemaEnd = (stream: Buffer): number => 8 + stream.readInt32LE(4);
  const type = Object.assign(new arrow.Int(name === 'int128', 64), { bitWidth: 128 });
  const schema = Buffer.from(arrow.tableToIPC(new arrow.Table(new arrow.Schema([new arrow.Field('v', type, true)]))));
  const batch = ipc({ v: counts(new arrow.Decimal(0, 38, 128), values) });
  return Buffer.concat([schema.subarray(0, schemaEnd(schema)), batch.subarray(schemaEnd(batch))]);
}
