import { ByteWriter } from '../../base/byte-writer.ts';
import { invalidValue, quote, Refusal } from '../../base/errors.ts';
import { JsonScanner } from '../../base/json-scanner.ts';
import { tooLarge } from '../../base/limits.ts';
import { BRIEF } from '../../base/memory.ts';
import { type Steps, WORK, WORK_PER_STEP } from '../../base/steps.ts';
import type { Vector } from '../../columns/vector.ts';
import type { Column } from '../../dataset/definition.ts';
import { Chunk } from '../../tree/leaves/chunk.ts';
import { endWithin, NEW_LEAF_TEXT_BYTES } from '../../tree/leaves/leaf.ts';
import { type Rows, Window } from '../../tree/leaves/window.ts';
import type { Tree } from '../../tree/tree.ts';
import { Fit } from '../../types/column-type.ts';
import { withEpoch } from '../../types/epoch-type.ts';
import { excerpt, misfit } from '../../types/misfit.ts';
import type { Redefine } from '../command.ts';
import { isColumn, type Mapping } from './column-mapping.ts';

// Logs are replayed through this file, so which values convert, and to what, can never change.

const QUOTE = 0x22;

type Rules = Pick<Redefine, 'epoch' | 'maxValueBytes'>;

/** Whether the column's values must be spelled and read again. */
export function isConverted({ column, source }: Mapping): boolean {
  if (!isColumn(source)) return false;
  return source.type.name !== column.type.name && !(source.type.family === 'text' && column.type.family === 'text');
}

/**
 * Appends each of the tree's rows, with its arrival number, to the chunk that `room` gives, whose vectors are those of
 * the mappings. Of the values that do not fit, it refuses the first by position, and then by column.
 */
export function* convertRows(tree: Tree, mappings: readonly Mapping[], rules: Rules, room: () => Chunk): Steps {
  const sources = mappings.map(({ source }) => source);
  // These hold a text once, which the new rows may each hold themselves.
  const repeating = sources.filter(isColumn).filter(({ type }) => type.storage.kind === 'dictionary');
  const defaultBytes = sources.reduce((sum, source) => sum + (isColumn(source) ? 0 : source.valueBytes(0)), 0);
  const mostRows = Math.ceil(NEW_LEAF_TEXT_BYTES / (defaultBytes + 1));
  const rowWork = mappings.reduce(
    (sum, mapping) => sum + (isConverted(mapping) ? WORK.conversion : WORK.value),
    WORK.value,
  );
  const window = new Window();
  let [position, work] = [0, 0];
  for (const leaf of tree.leaves()) {
    window.show(leaf, 0, leaf.length, 1);
    const rows = window.rows as Rows;
    const texts = repeating.map(({ slot }) => rows.column(slot));
    work += leaf.textBytes;
    for (let from = 0; from < leaf.length; ) {
      const chunk = room();
      const end = Math.min(leaf.length, from + mostRows, from + chunk.capacity - chunk.length);
      const to = endWithin(texts, null, from, end, NEW_LEAF_TEXT_BYTES);
      appendRows(chunk, mappings, { rows, from, to, position }, rules);
      leaf.copyArrivals(from, to, chunk, chunk.length);
      chunk.length += to - from;
      work += (to - from) * (rowWork + defaultBytes) + (to < end ? NEW_LEAF_TEXT_BYTES : 0);
      position += to - from;
      from = to;
      if (work < WORK_PER_STEP) continue;
      work = 0;
      yield;
    }
  }
}

/** Converts the rows only to show each part to `look`, and keeps none. */
export function* surveyRows(
  tree: Tree,
  mappings: readonly Mapping[],
  rules: Rules,
  look: (part: Chunk) => void,
): Steps {
  if (mappings.length === 0) return;
  const storages = mappings.map(({ column }) => column.type.storage);
  let part: Chunk | null = null;
  yield* convertRows(tree, mappings, rules, () => {
    if (part !== null) look(part);
    part = Chunk.empty(storages, tree.shape.leafCapacity, 0, BRIEF);
    return part;
  });
  if (part !== null) look(part);
}

/** For each mapping, the bytes of text that its column will have. It counts up to the first value that does not fit. */
export function* measureTexts(tree: Tree, mappings: readonly Mapping[], rules: Rules): Steps<Map<Mapping, number>> {
  const bytes = new Map(mappings.map((mapping) => [mapping, 0]));
  try {
    yield* surveyRows(tree, mappings, rules, ({ vectors }) => {
      for (const [at, mapping] of mappings.entries()) {
        bytes.set(mapping, (bytes.get(mapping) ?? 0) + (vectors[at].heap?.length ?? 0));
      }
    });
  } catch (error) {
    // Another column may fail at an earlier row, which only converting them all will show.
    if (!(error instanceof Refusal)) throw error;
  }
  return bytes;
}

/** The rows `[from, to)` of a leaf, and the position of the first. */
interface Part {
  readonly rows: Rows;
  readonly from: number;
  readonly to: number;
  readonly position: number;
}

interface Fault {
  readonly row: number;
  readonly column: Column;
  readonly refusal: Refusal;
}

function appendRows(chunk: Chunk, mappings: readonly Mapping[], part: Part, rules: Rules): void {
  let first: Fault | null = null;
  for (const [slot, mapping] of mappings.entries()) {
    const fault = appendValues(chunk.vectors[slot], chunk.length, mapping, part, rules);
    if (fault === null) continue;
    if (first === null || (fault.row - first.row || fault.column.index - first.column.index) < 0) first = fault;
  }
  if (first === null) return;
  const row = part.position + first.row - part.from;
  const { code, message } = first.refusal;
  throw new Refusal(code, `The row at position ${row} keeps the definition from changing. ${message}`, {
    row,
    column: first.column.name,
  });
}

function appendValues(
  target: Vector,
  at: number,
  mapping: Mapping,
  { rows, from, to }: Part,
  rules: Rules,
): Fault | null {
  const { column, source } = mapping;
  if (!isColumn(source)) {
    for (let row = from; row < to; row++) target.copyValue(at + row - from, source, 0);
    return null;
  }
  const values = rows.column(source.slot);
  const convert = isConverted(mapping) ? converterOf(source, column, rules) : null;
  if (convert === null) target.copyRange(at, values, from, to);
  if (convert === null && (column.nullable || values.flags === null)) return null;
  for (let row = from; row < to; row++) {
    if (!values.isNull(row)) {
      const refusal = convert?.(values, row, target, at + row - from) ?? null;
      if (refusal !== null) return { row, column, refusal };
    } else if (column.nullable) target.setNull(at + row - from);
    else
      return {
        row,
        column,
        refusal: invalidValue(`It is null in column ${quote(column.name)}; set a value there first.`),
      };
  }
  return null;
}

type Converter = (values: Vector, row: number, target: Vector, at: number) => Refusal | null;

/** A value's spelling in an answer, read as the new type. Only `json` has use for the quotes around a string. */
function converterOf(source: Column, column: Column, { epoch, maxValueBytes }: Rules): Converter {
  const [before, after] = [withEpoch(source.type, epoch), withEpoch(column.type, epoch)];
  const spelling = new ByteWriter();
  return (values, row, target, at) => {
    spelling.length = 0;
    if (after.family === 'json') before.printJson(values, row, spelling);
    else if (before.family === 'json') printUnquoted(values, row, spelling);
    else before.print(values, row, spelling);
    const { buffer, length } = spelling;
    if (target.heap !== null && length > maxValueBytes) return tooLarge('Its value', 'valueBytes', maxValueBytes);
    const fit = after.parse(buffer, 0, length, target, at);
    return fit === Fit.exact ? null : misfit({ name: column.name, type: after }, excerpt(buffer, 0, length), fit);
  };
}

function printUnquoted(values: Vector, row: number, out: ByteWriter): void {
  const [bytes, start, end] = [values.textBytes, values.textStart(row), values.textEnd(row)];
  if (bytes[start] !== QUOTE) {
    out.bytes(bytes, start, end);
    return;
  }
  const scanner = new JsonScanner(bytes, start, end);
  scanner.value();
  out.bytes(scanner.text, scanner.textStart, scanner.textEnd);
}
