import { Refusal } from '../../src/base/errors.ts';
import { DEFAULT_LIMITS } from '../../src/base/limits.ts';
import { Definition } from '../../src/dataset/definition.ts';
import { readCsvRows } from '../../src/formats/csv/read-rows.ts';
import { printed } from '../../src/types/column-type.ts';
import { definitionOf } from '../support/app.ts';

export const FREE = { reserve() {}, checkWanted() {} };

/** The bytes in pieces whose sizes cycle through `sizes`. */
export function* cut(bytes, sizes) {
  for (let start = 0, turn = 0; start < bytes.length; turn++) {
    const size = sizes[turn % sizes.length];
    yield bytes.subarray(start, start + size);
    start += size;
  }
}

export function uploadOf(body, { charset = null, sizes = [7, 1, 64, 3, 4096] } = {}) {
  const bytes = Buffer.from(body);
  return {
    size: bytes.length,
    charset,
    async *chunks() {
      yield* cut(bytes, sizes);
    },
    whole: async () => bytes,
  };
}

export function defined(columns, sortBy = columns.split(':')[0]) {
  return new Definition(definitionOf(columns, sortBy));
}

export function created(sortBy, types = {}) {
  return { sortBy: [sortBy], uniqueBy: null, types: new Map(Object.entries(types)) };
}

/** Types and printed values by column, in the order of the file; or the refusal's code, detail and place. */
export async function read(body, target, { reader = readCsvRows, limits = {}, reservation = FREE, ...options } = {}) {
  const { charset, sizes, ...hints } = options;
  const upload = body.chunks ? body : uploadOf(body, { charset, sizes });
  try {
    const context = { limits: { ...DEFAULT_LIMITS, ...limits }, reservation, hints };
    const { definition, rows, warnings } = await reader(upload, target, context);
    const byColumn = (value) => Object.fromEntries(definition.columns.map((column) => [column.name, value(column)]));
    const valuesOf = ({ type, index }) => {
      const vector = rows.vectors[index];
      return Array.from({ length: rows.count }, (_, row) => (vector.isNull(row) ? null : printed(type, vector, row)));
    };
    return { types: byColumn(({ type }) => type.name), values: byColumn(valuesOf), warnings };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { code: error.code, detail: error.message, ...error.place };
  }
}

export function utf16(text, order = 'le') {
  const bytes = Buffer.from(text, 'utf16le');
  return order === 'le' ? bytes : bytes.swap16();
}

/** A byte for each character, so `\x80` is the byte 0x80. */
export function latin1(text) {
  return Buffer.from(text, 'latin1');
}
