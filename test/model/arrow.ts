import * as arrow from 'apache-arrow';
import type { File } from './files.ts';
import { array, Digits, type Json, Members, object, parseJson, printJson } from './json.ts';
import { withAdded } from './measures.ts';
import { badValue } from './refusal.ts';
import type { Column } from './table.ts';
import { NANOSECONDS, printTime } from './time.ts';
import { COUNT, sumType, type Type, typeNamed } from './types.ts';

const { DataType } = arrow;
const UNITS = ['s', 'ms', 'us', 'ns'];

export const isArrow = (mediaType = ''): boolean => mediaType.startsWith('application/vnd.apache.arrow.');

function storedType({ type, metadata }: arrow.Field): string | undefined {
  if (DataType.isUtf8(type)) return metadata.get('rankline:type') ?? 'string';
  if (DataType.isDictionary(type)) return 'category';
  if (DataType.isTimestamp(type)) return `timestamp(${UNITS[type.unit]})`;
  if (DataType.isDate(type)) return 'date';
  if (DataType.isDecimal(type)) return `decimal(${type.precision},${type.scale})`;
  if (DataType.isList(type)) return 'json';
  return DataType.isInt(type) || DataType.isFloat(type) || DataType.isBool(type) ? `${type}`.toLowerCase() : undefined;
}

/** A value as a JSON body would give it. */
function valueAt(vector: arrow.Vector, row: number): Json {
  const { type } = vector;
  if (!vector.isValid(row)) return null;
  if (DataType.isTimestamp(type)) {
    // apache-arrow would round these to milliseconds.
    const units = vector.data.flatMap((data) => [...data.values.subarray(0, data.length)])[row];
    return printTime(units * NANOSECONDS[UNITS[type.unit]], 'ns');
  }
  const value = vector.get(row);
  if (DataType.isDate(type)) return new Date(value).toJSON().slice(0, 10);
  if (DataType.isDecimal(type)) return new Digits(`${value}e-${type.scale}`);
  if (DataType.isList(type)) return valuesOf(value);
  if (typeof value === 'string' || typeof value === 'boolean') return value;
  return Number.isFinite(Number(value)) ? new Digits(Object.is(value, -0) ? '-0' : String(value)) : String(value);
}

const valuesOf = (vector: arrow.Vector): Json[] =>
  Array.from({ length: vector.length }, (_, row) => valueAt(vector, row));

function columnsIn(field: arrow.Field, vector: arrow.Vector, prefix: string): File['columns'] {
  const name = prefix + field.name;
  if (DataType.isStruct(field.type)) {
    return field.type.children.flatMap((child, at) => columnsIn(child, vector.getChildAt(at), `${name}.`));
  }
  const type = storedType(field) ?? badValue({ column: name });
  const values = valuesOf(vector);
  const valueAs = (row: number, target: string): Json =>
    target === 'json' && typeof values[row] === 'string' ? parseJson(values[row]) : values[row];
  return [{ name, inferred: () => type, valueAs }];
}

export function readArrow(bytes: Buffer): File {
  const table = arrow.tableFromIPC(bytes);
  const columns = table.schema.fields.flatMap((field, at) => columnsIn(field, table.getChildAt(at), ''));
  return { count: table.numRows, columns };
}

export function keysIn(bytes: Buffer): Json[] {
  const { count, columns } = readArrow(bytes);
  return Array.from({ length: count }, (_, row) => columns.map((column) => column.valueAs(row, '')));
}

function arrowType(name: string): string {
  if (['ip', 'cidr', 'json'].includes(name)) return `utf8 as ${name}`;
  const named = { string: 'utf8', category: 'utf8 by int32', date: 'date32', count: 'int64' };
  return named[name] ?? name.replace(/^decimal/, 'decimal128').replace(/^timestamp.*/, '$& in UTC');
}

/** Sums and the starts of buckets may pass their type. Then the first wider one that holds them all takes its place. */
function widened(type: Type, values: Json[]): Type {
  if (type.kind !== 'exact') return type;
  const wider = type.name.startsWith('decimal') ? sumType(type) : typeNamed('decimal(38,0)');
  const holdsAll = (other: Type): boolean => values.every((json) => json === null || other.holds(type.read(json)));
  return [type, wider].find(holdsAll) ?? typeNamed('string');
}

/** The Arrow form of a JSON answer with `rows`, as the scenarios write it down. */
export function arrowAnswer(answer: Members, columns: Column[]): string {
  const metadata = ['count', 'end', 'next', 'position', 'start', 'version', 'zoneRules'].flatMap((name) => {
    const value = answer.get(name) ?? null;
    return value === null ? [] : [[name, value instanceof Digits ? value.text : value]];
  });
  const column = (name: string, type: string, values: Json[]): string =>
    object({ name: JSON.stringify(name), type: `"${type}"`, values: printJson(values) });
  const places = ['lower', 'upper', 'positions', 'ranks', 'counts'].filter((name) => answer.get(name) !== undefined);
  const added = withAdded(
    columns,
    places.map((name) => ({ name: name.replace(/s$/, ''), type: COUNT })),
  ).slice(columns.length);
  const leading = places.map((name, i) => column(added[i].name, 'int64', answer.get(name) as Json[]));
  const stored = columns.map(({ name, type }) => {
    const values = (answer.get('rows') as Json[]).map((row) =>
      row instanceof Members ? (row.get(name) ?? null) : null,
    );
    const asText = (value: Json): Json => (value === null ? null : printJson(value));
    const sent = widened(type, values);
    const isQuoted = type.kind === 'json' || (/^u?int/.test(type.name) && !/int/.test(sent.name));
    return column(name, arrowType(sent.name), isQuoted ? values.map(asText) : values);
  });
  return object({ metadata: JSON.stringify(Object.fromEntries(metadata)), columns: array([...leading, ...stored]) });
}
