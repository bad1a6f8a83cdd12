import { kept } from '../../base/kept.ts';
import type { Steps } from '../../base/steps.ts';
import { ArrowArray, ChunkedArray } from './arrow-array.ts';
import { type ArrayPlan, type Codec, MAX_RATIO, planBatch, type Region, tooShort } from './batch-plan.ts';
import { NO_BYTES } from './byte-input.ts';
import { damaged, unended } from './faults.ts';
import { MessageKind } from './format.ts';
import { lz4Decoder } from './lz4.ts';
import { type Message, Messages, type Source } from './messages.ts';
import { type Field, readSchema, type Schema } from './schema.ts';
import type { Workspace } from './workspace.ts';
import { zstdDecoder } from './zstd.ts';

/** The values of one top-level field in one batch. */
export interface Piece {
  readonly fieldIndex: number;
  readonly array: ArrowArray;
  readonly firstRow: number;
}

interface PassOptions {
  /** By top-level field. The buffers of the others are not read. */
  readonly isWanted?: readonly boolean[];
  /** Otherwise each piece counts as let go when the next is asked for. */
  readonly keepsPieces?: boolean;
}

/** Estimated cost of the objects around an array's buffers, which adds up over many small dictionary deltas. */
const ARRAY_OVERHEAD_BYTES = 600;
/** A compressed buffer starts with its real size, or with -1 when it was left as it is. */
const SIZE_PREFIX_BYTES = 8;

/**
 * An IPC stream or file, read in passes. The first checks the framing and counts the rows, so that columns are
 * allocated once. A later one holds the buffers of one column of one batch at a time.
 */
export class ArrowBody {
  readonly schema: Schema;
  readonly #messages: Messages;
  readonly #workspace: Workspace;
  readonly #dictionaries = new Map<number, ChunkedArray>();
  readonly #decoders: Partial<Record<Codec, (input: Uint8Array, output: Uint8Array) => Steps>> = {};

  private constructor(schema: Schema, messages: Messages, workspace: Workspace) {
    this.schema = schema;
    this.#messages = messages;
    this.#workspace = workspace;
  }

  static async open(upload: Source, workspace: Workspace): Promise<ArrowBody> {
    const messages = await Messages.open(upload, workspace);
    for await (const { kind, header } of messages) {
      if (kind === MessageKind.schema) return new ArrowBody(readSchema(header), messages, workspace);
      break;
    }
    throw damaged('it does not start with a schema');
  }

  /** The first pass. A stream with no end marker is refused, unless `onUnended` decides otherwise. */
  async countRows(onUnended?: () => void): Promise<number> {
    let rows = 0;
    for await (const message of this.#batches()) {
      if (message.kind === MessageKind.records) {
        rows += planBatch(message.header, this.schema.fields, message).length;
      } else if (this.#messages.isFile) {
        // A file's dictionaries may stand after the records that use them.
        await this.#readDictionary(message);
      }
    }
    if (!this.#messages.isUnended) return rows;
    if (onUnended === undefined) throw unended();
    onUnended();
    return rows;
  }

  /** A later pass. */
  async *pieces({ isWanted, keepsPieces = false }: PassOptions = {}): AsyncGenerator<Piece> {
    const workspace = this.#workspace;
    workspace.startPass();
    if (!this.#messages.isFile) {
      for (const { bytes } of this.#dictionaries.values()) workspace.release(bytes);
      this.#dictionaries.clear();
    }
    let firstRow = 0;
    for await (const message of this.#batches()) {
      if (message.kind === MessageKind.dictionary) {
        if (!this.#messages.isFile) await this.#readDictionary(message, keepsPieces);
        continue;
      }
      const { length, codec, columns } = planBatch(message.header, this.schema.fields, message);
      for (const [fieldIndex, plan] of length === 0 ? [] : columns.entries()) {
        if (isWanted?.[fieldIndex] === false) continue;
        const heldBefore = workspace.heldBytes;
        yield { fieldIndex, array: await this.#readArray(message, codec, plan), firstRow };
        if (!keepsPieces) workspace.release(workspace.heldBytes - heldBefore);
      }
      firstRow += length;
    }
  }

  async *#batches(): AsyncGenerator<Message> {
    let isFirst = true;
    for await (const message of this.#messages) {
      this.#workspace.reservation.checkWanted();
      if (message.kind === MessageKind.records || message.kind === MessageKind.dictionary) yield message;
      else if (!isFirst) throw damaged('a message after the schema is neither records nor a dictionary');
      isFirst = false;
    }
  }

  async #readDictionary(message: Message, keepsReplaced = false): Promise<void> {
    const workspace = this.#workspace;
    const id = message.header.count(0);
    const field = this.schema.dictionaries.get(id);
    const header = message.header.table(1);
    if (field === undefined || header === null) throw damaged(`no column has dictionary ${id}`);
    const isDelta = message.header.integer(2, 1) !== 0;
    if (!isDelta && this.#dictionary(id).length > 0) {
      if (this.#messages.isFile) throw damaged('it replaces a dictionary, which only a stream may do');
      if (!keepsReplaced) workspace.release(this.#dictionary(id).bytes);
      this.#dictionaries.delete(id);
    }
    const { codec, columns } = planBatch(header, [field], message);
    const heldBefore = workspace.heldBytes;
    this.#dictionary(id).add(await this.#readArray(message, codec, columns[0]));
    this.#dictionary(id).bytes += workspace.heldBytes - heldBefore;
  }

  /** A field's dictionary, as it stands after the batches read so far. */
  entriesOf({ dictionary }: Field): ChunkedArray | null {
    return dictionary === null ? null : this.#dictionary(dictionary.id);
  }

  #dictionary(id: number): ChunkedArray {
    return kept(this.#dictionaries, id, () => new ChunkedArray());
  }

  async #readArray(message: Message, codec: Codec | null, plan: ArrayPlan): Promise<ArrowArray> {
    const { field, length, validity, regions } = plan;
    const buffers: Uint8Array[] = [];
    for (const region of validity === null ? regions : [validity, ...regions]) {
      const buffer = await this.#readBuffer(message, codec, region);
      if (buffer.length < region.neededBytes) throw tooShort(field);
      buffers.push(buffer);
    }
    this.#workspace.hold(ARRAY_OVERHEAD_BYTES);
    const masks = buffers.splice(0, validity === null ? 0 : 1);
    const array = new ArrowArray(field, length, buffers, this.entriesOf(field));
    array.masks.push(...masks);
    for (const child of plan.children) array.children.push(await this.#readArray(message, codec, child));
    return array;
  }

  async #readBuffer({ input, bodyStart }: Message, codec: Codec | null, region: Region): Promise<Uint8Array> {
    const workspace = this.#workspace;
    if (region.bytes === 0) return NO_BYTES;
    input.skipTo(bodyStart + region.offset);
    workspace.hold(region.bytes);
    const stored = await input.take(region.bytes, workspace.memory);
    if (codec === null) return stored;
    if (stored.length < SIZE_PREFIX_BYTES) throw damaged('a compressed buffer does not state its size');
    const size = Number(new DataView(stored.buffer, stored.byteOffset).getBigInt64(0, true));
    const content = stored.subarray(SIZE_PREFIX_BYTES);
    if (size < -1 || size > content.length * MAX_RATIO[codec]) throw damaged('a buffer states an impossible size');
    workspace.countDecompressed(size === -1 ? content.length : size);
    if (size <= 0) return size === 0 ? NO_BYTES : content;
    workspace.hold(size);
    const buffer = workspace.memory.bytes(size);
    this.#decoders[codec] ??= await (codec === 'lz4' ? lz4Decoder() : zstdDecoder(workspace.reservation));
    await workspace.run(this.#decoders[codec](content, buffer));
    workspace.release(region.bytes);
    return buffer;
  }
}
