import { FlatTable } from '../../formats/arrow/flat-table.ts';
import { MessageKind } from '../../formats/arrow/format.ts';
import { Failure } from '../command.ts';

/** A marker, and the length of the message's metadata. */
const PREFIX_BYTES = 8;

/**
 * Cuts the server's Arrow stream into whole streams that end once they reach either size, and always gives one. Each of
 * its batches follows its own dictionaries, so a part needs nothing from those before it but the schema.
 */
export async function* arrowParts(
  stream: AsyncIterable<Uint8Array>,
  size: { readonly bytes: number; readonly rows: number },
): AsyncGenerator<Buffer> {
  const input = new Input(stream[Symbol.asyncIterator]());
  let schema: Buffer[] = [];
  let held: Buffer[] = [];
  let bytes = 0;
  let rows = 0;
  try {
    for (;;) {
      const prefix = await input.take(PREFIX_BYTES);
      if (prefix.readInt32LE(4) === 0) break;
      const metadata = await input.take(prefix.readInt32LE(4));
      const message = FlatTable.root(metadata);
      const body = await input.take(message.count(3));
      const kind = message.integer(1, 1);
      if (kind === MessageKind.schema) schema = [prefix, metadata];
      else held.push(prefix, metadata, body);
      bytes += body.length;
      if (kind !== MessageKind.records) continue;
      rows += message.table(2)?.count(0) ?? 0;
      if (bytes < size.bytes && rows < size.rows) continue;
      yield Buffer.concat([...schema, ...held]);
      [held, bytes, rows] = [[], 0, 0];
    }
    yield Buffer.concat([...schema, ...held]);
  } finally {
    await input.close();
  }
}

class Input {
  readonly #pieces: AsyncIterator<Uint8Array>;
  #rest: Uint8Array = new Uint8Array(0);

  constructor(pieces: AsyncIterator<Uint8Array>) {
    this.#pieces = pieces;
  }

  async take(count: number): Promise<Buffer> {
    const bytes = Buffer.allocUnsafe(count);
    for (let filled = 0; filled < count; ) {
      if (this.#rest.length === 0) {
        const next = await this.#pieces.next();
        if (next.done) throw new Failure("The server's answer is cut short. The output is incomplete; export again.");
        this.#rest = next.value;
      }
      const piece = this.#rest.subarray(0, count - filled);
      bytes.set(piece, filled);
      filled += piece.length;
      this.#rest = this.#rest.subarray(piece.length);
    }
    return bytes;
  }

  async close(): Promise<void> {
    await this.#pieces.return?.();
  }
}
