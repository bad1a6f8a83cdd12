import { invalidRequest, invalidValue, quote, type Refusal } from '../../base/errors.ts';
import { MAX_COLUMN_NAME_BYTES, MAX_COLUMNS, MAX_NESTING } from '../../base/limits.ts';
import { type ArrowType, readInteger, readType } from './arrow-type.ts';
import { damaged } from './faults.ts';
import type { FlatTable } from './flat-table.ts';
import { TYPE_KEY } from './format.ts';

export interface Field {
  readonly name: string;
  /** The names from the top level down to this one, joined by dots. */
  readonly path: string;
  /** With a dictionary, the type of the indices. */
  readonly type: ArrowType;
  readonly children: readonly Field[];
  readonly dictionary: { readonly id: number; readonly values: Field; readonly isOrdered: boolean } | null;
  /** The column type that its metadata asks for. */
  readonly marked: 'ip' | 'cidr' | 'json' | null;
}

export interface Schema {
  readonly table: FlatTable;
  readonly fields: readonly Field[];
  /** The field of each dictionary's values, by id. */
  readonly dictionaries: ReadonlyMap<number, Field>;
}

/** Nested ones included. FlatBuffers may share tables, so the size of the bytes is no bound. */
const MAX_FIELDS = 8 * MAX_COLUMNS;
const MAX_METADATA_ENTRIES = 8 * MAX_FIELDS;
const LONGEST_MARK = 64;
const EXTENSION_NAME = 'ARROW:extension:name';
const EXTENSION_METADATA = 'ARROW:extension:metadata';
const MEANINGFUL_KEYS = [EXTENSION_NAME, EXTENSION_METADATA, TYPE_KEY];

/** The field that describes a column's values, whether or not they are in a dictionary. */
export function valuesOf(field: Field): Field {
  return field.dictionary?.values ?? field;
}

/** The field itself, then those that its values are made of. */
export function partsOf(field: Field): Field[] {
  return [field, ...valuesOf(field).children.flatMap(partsOf)];
}

export function notStored(column: string, type: string, remedy: string): Refusal {
  const detail = `Column ${quote(column)} holds the Arrow type ${type}, which is not stored. ${remedy}`;
  return invalidValue(detail, { column });
}

/** Refuses a field with a part whose values cannot be read. */
export function checkReadable(field: Field, remedy: string): void {
  const unread = partsOf(field).find((part) => valuesOf(part).type.kind === 'unread');
  if (unread !== undefined) throw notStored(field.path, valuesOf(unread).type.name, remedy);
}

export function readSchema(table: FlatTable): Schema {
  if (table.integer(0, 2) !== 0) throw invalidRequest('The Arrow data is big-endian; send it little-endian.');
  const reader = new FieldReader();
  return { table, fields: reader.list(table, 1, null, '', 0), dictionaries: reader.dictionaries };
}

class FieldReader {
  readonly dictionaries = new Map<number, Field>();
  #fields = 0;
  #entries = 0;

  /** Within a list, `column` is the one that all these fields are part of. */
  list(parent: FlatTable, slot: number, column: string | null, prefix: string, depth: number): Field[] {
    return Array.from(parent.tables(slot), (table) => this.#field(table, column, prefix, depth));
  }

  #field(table: FlatTable, column: string | null, prefix: string, depth: number): Field {
    if (++this.#fields > MAX_FIELDS) {
      throw invalidRequest(`The Arrow schema is over the limit of ${MAX_COLUMNS} columns or ${MAX_FIELDS} fields.`);
    }
    const name = table.text(0, MAX_COLUMN_NAME_BYTES);
    const path = column ?? prefix + name;
    if (name === null || path.length > MAX_COLUMN_NAME_BYTES) {
      throw invalidRequest(`An Arrow field's name is over the limit of ${MAX_COLUMN_NAME_BYTES} bytes.`);
    }
    const metadata = this.#metadata(table);
    const extension = { name: metadata.get(EXTENSION_NAME) ?? '', metadata: metadata.get(EXTENSION_METADATA) ?? '' };
    const type = readType(table.integer(2, 1), table.table(3), extension);
    if (typeof type === 'string') throw notStored(path, type, 'Write the file without it.');
    const isList = type.kind === 'list' || type.kind === 'map';
    const isNested = isList || type.kind === 'struct' || ['sparse', 'dense', 'runs'].includes(type.layout);
    if (isNested && depth === MAX_NESTING) {
      throw invalidRequest(`Column ${quote(path)} is nested over the limit of ${MAX_NESTING} deep.`, { column: path });
    }
    const children = isNested ? this.list(table, 5, isList ? path : column, `${path}.`, depth + 1) : [];
    if ((isList && children.length !== 1) || (type.kind === 'map' && !isPair(children[0]))) {
      throw damaged(`the ${type.name} in column ${quote(path)} has the wrong fields`);
    }
    const marked = type.kind === 'text' ? markOf(extension.name, metadata.get(TYPE_KEY)) : null;
    const values: Field = { name, path, type, children, dictionary: null, marked };
    const encoding = table.table(4);
    if (encoding === null) return values;
    const id = encoding.count(0);
    const sharing = this.dictionaries.get(id) ?? values;
    if (!isSameType(sharing, values)) throw damaged(`dictionary ${id} has two types`);
    this.dictionaries.set(id, sharing);
    const dictionary = { id, values, isOrdered: encoding.integer(2, 1) !== 0 };
    return { name, path, type: readInteger(encoding.table(1)), children: [], dictionary, marked };
  }

  /** The entries that say something about a field's type. Others may hold any bytes. */
  #metadata(field: FlatTable): Map<string, string> {
    const entries = new Map<string, string>();
    for (const entry of field.tables(6)) {
      if (++this.#entries > MAX_METADATA_ENTRIES) {
        throw invalidRequest(`The Arrow schema is over the limit of ${MAX_METADATA_ENTRIES} entries of metadata.`);
      }
      const key = entry.looseText(0, LONGEST_MARK);
      if (MEANINGFUL_KEYS.includes(key)) entries.set(key, entry.looseText(1, LONGEST_MARK));
    }
    return entries;
  }
}

function markOf(extension: string, typeName: string | undefined): Field['marked'] {
  if (typeName === 'ip' || typeName === 'cidr' || typeName === 'json') return typeName;
  return extension === 'arrow.json' ? 'json' : null;
}

function isPair({ type, children }: Field): boolean {
  return type.kind === 'struct' && children.length === 2;
}

function isSameType(a: Field, b: Field): boolean {
  if (a === b) return true;
  if (a.type.name !== b.type.name || a.dictionary?.id !== b.dictionary?.id) return false;
  return a.children.length === b.children.length && a.children.every((child, at) => isSameType(child, b.children[at]));
}
