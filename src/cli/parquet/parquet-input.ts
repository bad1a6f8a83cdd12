import type { Field } from '@uwdata/flechette';
import { visible } from '../../base/visible.ts';
import { Failure } from '../command.ts';
import type { Body, InputFile } from '../input-file.ts';
import { columnsInSeconds, declaredFields, int96Field, mapLeaves, storableField, type Wanted } from './arrow-fields.ts';
import { readFooter, rowsOf } from './footer.ts';
import { FileField } from './format.ts';
import { emptyStream, GroupReader } from './group-reader.ts';
import { type Int96Unit, Int96Values } from './int96.ts';
import { columnsOf, type FileColumn } from './schema.ts';
import { SeekableFile } from './seekable-file.ts';
import type { Struct } from './thrift.ts';

/** An Arrow message starts with a marker and a length, of this many bytes each. A length of 0 ends the stream. */
const WORD_BYTES = 4;

interface Plan {
  readonly reader: GroupReader;
  readonly fields: Field[];
  /** By position among the leaves that are read. */
  readonly int96Units: ReadonlyMap<number, ReadonlySet<Int96Unit>>;
}

/** A Parquet file, as the Arrow stream that the server takes. Its size and progress are in rows. */
export class ParquetInput implements Body {
  readonly unit = 'rows';
  size = 0;
  failure: Failure | null = null;
  /** The columns that were timestamps in seconds before they were written. */
  inSeconds: readonly string[] = [];
  readonly #source: InputFile;
  #file: SeekableFile | null = null;
  #groups: readonly Struct[] = [];
  #plan: Plan | null = null;

  constructor(source: InputFile) {
    this.#source = source;
  }

  /** Refuses all that the footer shows to be wrong, before anything is sent. */
  async open(wanted: Wanted): Promise<void> {
    try {
      this.#file = await SeekableFile.open(this.#source);
      const footer = await readFooter(this.#file);
      this.#groups = footer.structs(FileField.groups);
      this.size = rowsOf(this.#groups);
      this.#plan = await this.#planFor(this.#file, footer, wanted);
    } catch (error) {
      throw this.#failureOf(error, '');
    }
  }

  stream(report: (rows: number, isAll: boolean) => void): ReadableStream<Uint8Array> {
    const pieces = this.#pieces(this.#plan as Plan, report);
    // `ReadableStream.from` would not decode a piece while the one before is being sent.
    return new ReadableStream({
      pull: async (controller): Promise<void> => {
        const piece = await pieces.next();
        if (piece.done) controller.close();
        else controller.enqueue(piece.value);
      },
    });
  }

  async close(): Promise<void> {
    await this.#file?.close();
  }

  async #planFor(file: SeekableFile, footer: Struct, wanted: Wanted): Promise<Plan> {
    const { omitted } = wanted;
    const all = columnsOf(footer);
    const columns = all.filter(({ name }) => !omitted.includes(name));
    if (columns.length === 0) throw new Failure(`${this.#source.name} has no columns to load.`);
    let declared = declaredFields(footer)?.filter((_, index) => columns.includes(all[index])) ?? null;
    let reader = new GroupReader(file, footer, columns, declared);
    const found = await reader.fields().catch(() => {
      // A tool that changes a file's columns may leave the Arrow schema of the old ones in it.
      declared = null;
      reader = new GroupReader(file, footer, columns, null);
      return reader.fields();
    });
    this.inSeconds = columnsInSeconds(declared ?? [], omitted);
    const leaves = columns.flatMap((column) => column.leaves);
    const storable = mapLeaves(found, omitted, (each, at) =>
      each.isOmitted || leaves[at].isInt96 ? each.field : storableField(each, leaves[at], wanted),
    );
    const unitsOfLeaf = await this.#surveyInt96(file, footer, columns);
    const int96Units = new Map<number, ReadonlySet<Int96Unit>>();
    const fields = mapLeaves(storable, omitted, (each, at) => {
      const units = unitsOfLeaf.get(leaves[at].index);
      if (units === undefined || each.isOmitted) return each.field;
      int96Units.set(at, units);
      return int96Field(each, units);
    });
    return { reader, fields, int96Units };
  }

  /** The units that hold all the values of each INT96 leaf, by its index in the file. It takes a pass over them. */
  async #surveyInt96(
    file: SeekableFile,
    footer: Struct,
    columns: readonly FileColumn[],
  ): Promise<Map<number, Set<Int96Unit>>> {
    const surveyed = columns.filter(({ leaves }) => leaves.some(({ isInt96 }) => isInt96));
    const leaves = surveyed.flatMap((column) => column.leaves);
    const units = new Map<number, Set<Int96Unit>>();
    for (const { index, isInt96 } of leaves) if (isInt96) units.set(index, new Set(['us', 'ns']));
    if (units.size === 0) return units;
    for await (const { stream } of this.#batches(new GroupReader(file, footer, surveyed, null))) {
      for (const [at, values] of Int96Values.leavesOf(stream).entries()) {
        const left = units.get(leaves[at].index);
        if (left !== undefined) values().narrow(left);
      }
    }
    return units;
  }

  /** Each piece ends within a message, so that a stream which stops early can never pass for a shorter one. */
  async *#pieces(
    { reader, fields, int96Units }: Plan,
    report: (rows: number, isAll: boolean) => void,
  ): AsyncGenerator<Uint8Array> {
    // The client tries again after what it takes for a broken connection, and the library may not outlive a failure.
    if (this.failure !== null) throw this.failure;
    yield emptyStream(fields).subarray(0, -WORD_BYTES);
    let sent = 0;
    for await (const { stream, rows } of this.#batches(reader)) {
      const leaves = int96Units.size === 0 ? [] : Int96Values.leavesOf(stream);
      for (const [at, units] of int96Units) leaves[at]().convert(units.has('us') ? 'us' : 'ns');
      const schemaBytes = 2 * WORD_BYTES + new DataView(stream.buffer, stream.byteOffset).getInt32(WORD_BYTES, true);
      yield stream.subarray(schemaBytes + WORD_BYTES, -WORD_BYTES);
      sent += rows;
      report(sent, false);
    }
    yield new Uint8Array(WORD_BYTES);
    report(sent, true);
  }

  async *#batches(reader: GroupReader): ReturnType<GroupReader['batches']> {
    for (const [index, group] of this.#groups.entries()) {
      try {
        yield* reader.batches(group);
      } catch (error) {
        this.failure = this.#failureOf(error, ` in row group ${index + 1} of ${this.#groups.length}`);
        throw this.failure;
      }
    }
  }

  #failureOf(error: unknown, place: string): Failure {
    if (error instanceof Failure) return error;
    const reason = (error instanceof Error ? error.message : String(error)).replace(
      /^(?:Parquet .*?error: )+|\.$/g,
      '',
    );
    return new Failure(
      `${this.#source.name} cannot be read as Parquet${place}: ${visible(reason)}. Nothing was loaded.`,
    );
  }
}
