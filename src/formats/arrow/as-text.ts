import { ByteWriter } from '../../base/byte-writer.ts';
import { DEFAULT_LIMITS } from '../../base/limits.ts';
import { ArrowBody } from './arrow-body.ts';
import { checkReadable, type Field, valuesOf } from './schema.ts';
import { spellJson } from './spelling.ts';
import { Workspace } from './workspace.ts';

const LONGEST_METADATA = 64 * 1024;

/**
 * What a small IPC stream says, as JSON: its metadata, and each column's name, type and values. Padding and the cuts
 * between batches do not show. Frozen answers are in this form, so it never changes.
 */
export async function arrowAsText(bytes: Buffer): Promise<string> {
  const upload = {
    size: bytes.length,
    async *chunks(): AsyncGenerator<Uint8Array> {
      yield bytes;
    },
  };
  const reservation = { reserve(): void {}, checkWanted(): void {} };
  const body = await ArrowBody.open(upload, new Workspace({ limits: DEFAULT_LIMITS, reservation }));
  const { fields, table } = body.schema;
  for (const field of fields) checkReadable(field, 'No answer has it.');
  await body.countRows();
  const values = fields.map(() => new ByteWriter());
  for await (const { fieldIndex, array, firstRow } of body.pieces()) {
    for (let index = 0; index < array.length; index++) {
      if (firstRow + index > 0) values[fieldIndex].byte(0x2c);
      spellJson(array, index, values[fieldIndex], DEFAULT_LIMITS.jsonBytes);
    }
  }
  const metadata = Array.from(table.tables(2), (entry) => [0, 1].map((at) => entry.looseText(at, LONGEST_METADATA)));
  const columns = fields.map((field, index) => {
    return `{"name":${JSON.stringify(field.name)},"type":${JSON.stringify(typeOf(field))},"values":[${values[index]}]}`;
  });
  return `{"metadata":${JSON.stringify(Object.fromEntries(metadata.sort()))},"columns":[${columns.join(',')}]}`;
}

function typeOf(field: Field): string {
  const { name, zone } = valuesOf(field).type;
  const coding = field.dictionary === null ? null : `by ${field.type.name}`;
  return [name, zone && `in ${zone}`, coding, field.marked && `as ${field.marked}`].filter(Boolean).join(' ');
}
