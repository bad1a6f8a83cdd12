import { Refusal } from '../../base/errors.ts';
import { LASTING } from '../../base/memory.ts';
import { Pacer } from '../../base/pace.ts';
import { ByteInput } from '../../formats/arrow/byte-input.ts';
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
  const input = new ByteInput(stream, Number.POSITIVE_INFINITY, new Pacer());
  let schema: Uint8Array[] = [];
  let held: Uint8Array[] = [];
  let bytes = 0;
  let rows = 0;
  try {
    for (;;) {
      const prefix = await input.take(PREFIX_BYTES, LASTING);
      const length = Buffer.from(prefix).readInt32LE(4);
      if (length === 0) break;
      const metadata = await input.take(length, LASTING);
      const message = FlatTable.root(metadata);
      const body = await input.take(message.count(3), LASTING);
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
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw new Failure("The server's answer is cut short. The output is incomplete; export again.");
  } finally {
    await input.close();
  }
}
