import { invalidRequest, Refusal } from '../../base/errors.ts';
import { formatBytes } from '../../base/limits.ts';
import { PARQUET } from '../parquet-advice.ts';
import type { Upload } from '../upload.ts';
import { ByteInput } from './byte-input.ts';
import { damaged } from './faults.ts';
import { FlatTable } from './flat-table.ts';
import { CONTINUATION, MessageKind, VERSION_4 } from './format.ts';
import type { Workspace } from './workspace.ts';

/** The bytes of a stream or file. */
export type Source = Pick<Upload, 'size' | 'chunks'>;

export interface Message {
  readonly kind: number;
  readonly version: number;
  readonly header: FlatTable;
  /** Holds the body, until the next message is asked for. */
  readonly input: ByteInput;
  readonly bodyStart: number;
  readonly bodyBytes: number;
}

const MAX_METADATA_BYTES = 16 * 1024 * 1024;
const FILE_MAGIC = 'ARROW1';
/** The footer's length, and the magic again. */
const TRAILER_BYTES = 10;
/** Room for the magic, padding and markers. */
const EMPTY_FILE_BYTES = 192;
const BLOCK_BYTES = 24;
const MAX_PADDING_BYTES = 63;

/**
 * The messages of an IPC stream or file, which can be gone through more than once.
 *
 * Flechette and apache-arrow trust the lengths and offsets that they are given, and allocate and decompress whole
 * batches in one go. A server can afford neither, so the framing is read here.
 */
export class Messages {
  /** After a pass, whether it found a stream that stops between messages, with no marker. */
  isUnended = false;
  readonly #upload: Source;
  readonly #workspace: Workspace;
  /** Null for a stream. */
  #footer: FlatTable | null = null;
  #reservedBytes = 0;

  private constructor(upload: Source, workspace: Workspace) {
    this.#upload = upload;
    this.#workspace = workspace;
  }

  static async open(upload: Source, workspace: Workspace): Promise<Messages> {
    const messages = new Messages(upload, workspace);
    const start = latin1(await messages.#slice(0, FILE_MAGIC.length));
    if (start.startsWith('PAR1')) throw invalidRequest(`The body is ${PARQUET}.`);
    if (start === FILE_MAGIC) messages.#footer = await messages.#readFooter();
    return messages;
  }

  get isFile(): boolean {
    return this.#footer !== null;
  }

  /** The schema first, then dictionaries and records in the order of their bytes. */
  async *[Symbol.asyncIterator](): AsyncGenerator<Message> {
    const input = this.#input();
    try {
      yield* this.#footer === null ? this.#inStream(input) : this.#inFile(input, this.#footer);
    } finally {
      await input.close();
    }
  }

  async *#inStream(input: ByteInput): AsyncGenerator<Message> {
    for (;;) {
      this.isUnended = input.position === input.size;
      if (this.isUnended) return;
      const message = await this.#next(input);
      if (message === null) break;
      yield message;
      input.skipTo(message.bodyStart + message.bodyBytes);
    }
    if (input.position < input.size) throw damaged('bytes follow its end-of-stream marker');
  }

  /** Goes by the footer, because writers differ in what they put between the magic and the first batch. */
  async *#inFile(input: ByteInput, footer: FlatTable): AsyncGenerator<Message> {
    const schema = footer.table(1);
    if (schema === null) throw damaged('its footer has no schema');
    yield {
      kind: MessageKind.schema,
      version: footer.integer(0, 2),
      header: schema,
      input,
      bodyStart: 0,
      bodyBytes: 0,
    };
    let end = 0;
    for (const { kind, position } of blocksOf(footer)) {
      if (end > 0 && position - end > MAX_PADDING_BYTES) throw damaged('its footer leaves out a part');
      input.skipTo(position);
      const message = await this.#next(input);
      if (message?.kind !== kind) throw damaged('its footer does not match its messages');
      yield message;
      end = message.bodyStart + message.bodyBytes;
      input.skipTo(end);
    }
    // A file without batches holds little but its schema, once in front and once in the footer.
    const hasMore =
      end === 0
        ? input.size > 2 * footer.bufferBytes + EMPTY_FILE_BYTES
        : (await input.int32()) === CONTINUATION && (await input.int32()) !== 0;
    if (hasMore) throw damaged('its footer leaves out a part');
  }

  async #next(input: ByteInput): Promise<Message | null> {
    const first = await input.int32();
    // Writers before Arrow 0.15 put no marker before the length.
    const length = first === CONTINUATION ? await input.int32() : first;
    if (length === 0) return null;
    this.#admit(length, input.size - input.position);
    const message = FlatTable.root(await input.take(length));
    const header = message.table(2);
    const bodyBytes = message.count(3);
    const version = message.integer(0, 2);
    if (header === null || version < VERSION_4) throw damaged('a message is not of version 4 or later');
    if (bodyBytes > input.size - input.position) throw damaged('it is cut short');
    return { kind: message.integer(1, 1), version, header, input, bodyStart: input.position, bodyBytes };
  }

  async #readFooter(): Promise<FlatTable> {
    const end = this.#upload.size - TRAILER_BYTES;
    const trailer = Buffer.from(await this.#slice(Math.max(0, end), TRAILER_BYTES));
    if (latin1(trailer.subarray(4)) !== FILE_MAGIC) throw damaged('it is cut short before its footer');
    const length = trailer.readInt32LE(0);
    this.#admit(length, end);
    return FlatTable.root(await this.#slice(end - length, length));
  }

  #admit(metadataBytes: number, available: number): void {
    if (metadataBytes < 0 || metadataBytes > available) throw damaged('it is cut short, or of another format');
    if (metadataBytes > MAX_METADATA_BYTES) {
      throw new Refusal('too_large', `Arrow metadata is over the limit of ${formatBytes(MAX_METADATA_BYTES)}.`);
    }
    if (metadataBytes <= this.#reservedBytes) return;
    this.#workspace.reservation.reserve(metadataBytes - this.#reservedBytes);
    this.#reservedBytes = metadataBytes;
  }

  async #slice(start: number, count: number): Promise<Uint8Array> {
    const input = this.#input();
    try {
      input.skipTo(start);
      return await input.take(count);
    } finally {
      await input.close();
    }
  }

  #input(): ByteInput {
    return new ByteInput(this.#upload.chunks(), this.#upload.size, this.#workspace.pacer);
  }
}

/** Merges the footer's lists of dictionaries and of records by position. */
function* blocksOf(footer: FlatTable): Generator<{ kind: number; position: number }> {
  const lists = [MessageKind.dictionary, MessageKind.records].map((kind, index) => {
    return { kind, ...footer.list(2 + index, BLOCK_BYTES), done: 0 };
  });
  for (;;) {
    const [first, second] = lists.map(({ start, count, done }) =>
      done < count ? footer.countAt(start + done * BLOCK_BYTES) : Number.POSITIVE_INFINITY,
    );
    const position = Math.min(first, second);
    if (position === Number.POSITIVE_INFINITY) return;
    const list = lists[position === first ? 0 : 1];
    list.done++;
    yield { kind: list.kind, position };
  }
}

function latin1(bytes: Uint8Array): string {
  return String.fromCharCode(...bytes);
}
