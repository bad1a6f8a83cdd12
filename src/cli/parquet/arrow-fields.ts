// Puts into Arrow fields what a Parquet footer says of its columns and the library leaves out.
import {
  type DataType,
  type Field,
  largeUtf8,
  TimeUnit,
  Type,
  tableFromIPC,
  timestamp,
  utf8,
  utf8View,
} from '@uwdata/flechette';
import { quote } from '../../base/errors.ts';
import { setting } from '../../formats/setting.ts';
import { Failure } from '../command.ts';
import { inFlagTerms } from '../flag-terms.ts';
import { ARROW_SCHEMA_KEY, EntryField, FileField } from './format.ts';
import type { Int96Unit } from './int96.ts';
import type { Leaf } from './schema.ts';
import type { Struct } from './thrift.ts';

export interface Wanted {
  /** Names of columns and structs to leave out. */
  readonly omitted: readonly string[];
  /** Columns that have a type already, from a flag or from the dataset. */
  readonly typed: readonly string[];
}

/** A leaf's Arrow field, and the dataset's column that it becomes or is part of. */
export interface LeafField {
  readonly field: Field;
  readonly column: string;
  readonly isInList: boolean;
  readonly isOmitted: boolean;
}

const EXTENSIONS: Readonly<Record<string, string>> = { JSON: 'arrow.json', UUID: 'arrow.uuid' };
const TEXT_OF_BINARY = new Map<number, DataType>([
  [Type.Binary, utf8()],
  [Type.LargeBinary, largeUtf8()],
  [Type.BinaryView, utf8View()],
]);

/** The fields as the file's writer had them in Arrow, if it recorded them in a way that can be read. */
export function declaredFields(footer: Struct): Field[] | null {
  const entry = footer.structs(FileField.metadata).find((each) => each.text(EntryField.key) === ARROW_SCHEMA_KEY);
  if (entry === undefined) return null;
  try {
    return tableFromIPC(Uint8Array.from(Buffer.from(entry.text(EntryField.value) ?? '', 'base64'))).schema.fields;
  } catch {
    return null;
  }
}

/** The fields, with `change` applied to each leaf. Arrow's leaves and Parquet's come in the same order. */
export function mapLeaves(
  fields: readonly Field[],
  omitted: readonly string[],
  change: (leaf: LeafField, index: number) => Field,
): Field[] {
  let next = 0;
  const visit = (field: Field, parent: Omit<LeafField, 'field'> | null): Field => {
    const isInList = parent?.isInList ?? false;
    const column = parent === null ? field.name : isInList ? parent.column : `${parent.column}.${field.name}`;
    const place = { column, isInList, isOmitted: parent?.isOmitted || omitted.includes(column) };
    const { type } = field;
    if (!('children' in type)) return change({ field, ...place }, next++);
    const within = { ...place, isInList: isInList || type.typeId !== Type.Struct };
    const children = type.children.map((child) => visit(child, within));
    return { ...field, type: { ...type, children } as DataType };
  };
  return fields.map((field) => visit(field, null));
}

export function int96Field({ field, column }: LeafField, units: ReadonlySet<Int96Unit>): Field {
  if (units.size === 0) {
    const reason = 'some are outside the years 1677 to 2262, and some do not fit in microseconds';
    throw refusal(
      column,
      `INT96, and no timestamp holds its values: ${reason}`,
      `Add ${setting('omit', column)} to leave it out.`,
    );
  }
  return { ...field, type: timestamp(units.has('us') ? TimeUnit.MICROSECOND : TimeUnit.NANOSECOND) };
}

/** The field as the server should see it. One that it could not store is refused here, in Parquet's terms. */
export function storableField({ field, column, isInList }: LeafField, leaf: Leaf, { typed }: Wanted): Field {
  const { annotation } = leaf;
  const extension = EXTENSIONS[annotation ?? ''];
  const values = field.type.typeId === Type.Dictionary ? field.type.dictionary : field.type;
  const text = TEXT_OF_BINARY.get(values.typeId);
  const isText = annotation === undefined ? typed.includes(column) : annotation === 'ENUM' || annotation === 'JSON';
  let { type, metadata } = field;
  if (extension !== undefined) metadata = new Map([...(metadata ?? []), ['ARROW:extension:name', extension]]);
  if (text !== undefined && isText) {
    type = type.typeId === Type.Dictionary ? { ...type, dictionary: text } : text;
  } else if (
    text !== undefined ||
    values.typeId === Type.Interval ||
    (values.typeId === Type.FixedSizeBinary && annotation !== 'UUID')
  ) {
    const name = leaf.path.length < column.length ? leaf.path : column;
    const retype = `If it is UTF-8 text, add ${setting('type', `${name}:${isInList ? 'json' : 'string'}`)} to load it. `;
    const remedy = `${text !== undefined && annotation === undefined ? retype : ''}Add ${setting('omit', name)} to leave it out.`;
    throw refusal(name, `${leaf.typeName}, which is not stored`, remedy);
  }
  return { ...field, type, metadata };
}

function refusal(column: string, type: string, remedy: string): Failure {
  return new Failure(inFlagTerms(`Column ${quote(column)} holds the Parquet type ${type}. ${remedy}`));
}

/** Parquet has no unit of seconds, so writers store milliseconds and record the seconds in their Arrow schema. */
export function columnsInSeconds(declared: readonly Field[], omitted: readonly string[]): string[] {
  const names: string[] = [];
  mapLeaves(declared, omitted, ({ field, column, isInList, isOmitted }) => {
    if (isInSeconds(field.type) && !isInList && !isOmitted) names.push(column);
    return field;
  });
  return names;
}

export function isInSeconds(type: DataType): boolean {
  return type.typeId === Type.Timestamp && type.unit === TimeUnit.SECOND;
}
