import { invalidValue, quote } from '../../base/errors.ts';
import type { JsonScanner } from '../../base/json-scanner.ts';
import { tooLarge } from '../../base/limits.ts';
import type { Column } from '../../dataset/definition.ts';
import { excerpt, wrongKind } from '../../types/misfit.ts';
import { batchOf, type ColumnBuilder } from '../column-builder.ts';
import { surplusColumn } from '../creation.ts';
import { SizedColumns } from '../sized-columns.ts';
import type { SpellingRules } from '../spellings/rules.ts';
import { ValueReader } from '../spellings/value-reader.ts';
import type { ReadContext, ReadRows } from '../upload.ts';
import type { CellTarget, RowSink } from './row-walker.ts';
import type { JsonPlan } from './survey-sink.ts';

/** It follows from the definition alone, so it serves for any number of bodies. */
interface ColumnTarget extends CellTarget {
  readonly path: string;
  /** None for a path that only leads to columns. */
  readonly column: Column | undefined;
}

/** Types JSON values into a batch. */
export class BatchSink implements RowSink<ColumnTarget> {
  readonly #plan: JsonPlan;
  readonly #builders: readonly ColumnBuilder[];
  readonly #required: readonly ColumnBuilder[];
  /** Null for text and json. */
  readonly #readers: readonly (ValueReader | null)[];
  readonly #rules: SpellingRules;
  readonly #maxValueBytes: number;

  constructor(plan: JsonPlan, rules: SpellingRules, context: ReadContext) {
    const { definition, sizes, readings } = plan;
    this.#plan = plan;
    this.#rules = rules;
    this.#readers = definition.columns.map((column) => {
      const isFixed = column.type.storage.kind === 'fixed';
      return isFixed ? new ValueReader(column, rules, readings?.get(column.name) ?? 0) : null;
    });
    this.#builders = new SizedColumns(context).builders(definition, sizes);
    this.#required = this.#builders.filter((builder) => !builder.column.nullable);
    this.#maxValueBytes = context.limits.valueBytes;
  }

  target(path: string): ColumnTarget {
    const { definition, isInferred } = this.#plan;
    const column = definition.find(path);
    const prefix = `${path}.`;
    // Inference makes no column of an object that is always empty.
    const isOpened = isInferred || definition.columns.some((other) => other.name.startsWith(prefix));
    if (column === undefined && !isOpened) throw surplusColumn(definition, path);
    return { takesObjects: column?.type.family === 'json' || !isOpened, path, column };
  }

  read({ path, column }: ColumnTarget, scanner: JsonScanner, row: number): void {
    if (column === undefined) {
      if (scanner.value() !== 'null') throw surplusColumn(this.#plan.definition, path);
      return;
    }
    const builder = this.#builders[column.index];
    const reader = this.#readers[column.index];
    if (builder.length > row) throw invalidValue(`Column ${quote(column.name)} is given twice.`);
    builder.padTo(row);
    const kind = scanner.peek();
    const isScalar = kind !== 'array' && kind !== 'object';
    const isJson = reader === null && column.type.family === 'json';
    if (isScalar && this.#rules.hasNamedNulls && this.#takesNamedNull(scanner, builder)) return;
    if (isScalar && !isJson) scanner.value(kind);
    else scanner.json(this.#maxValueBytes);
    const { text, textStart, textEnd } = scanner;
    if (kind === 'null') builder.addNull();
    else if (reader !== null) {
      if (isScalar && textEnd - textStart > this.#maxValueBytes)
        throw tooLarge('A value', 'valueBytes', this.#maxValueBytes);
      builder.claim(1);
      reader.readKind(kind, text, textStart, textEnd, builder.vector, row);
    }
    // A column is inferred as text when its values are of mixed kinds, or are numbers that no other type holds.
    else if (isJson || kind === 'string' || (isScalar && this.#plan.isInferred))
      builder.addText(text, textStart, textEnd);
    else throw wrongKind(column, kind, excerpt(text, textStart, textEnd));
  }

  endRow(row: number): void {
    for (const builder of this.#required) builder.padTo(row + 1);
  }

  finish(count: number, idle: readonly string[]): ReadRows {
    const warnings = [...this.#plan.warnings];
    for (const reader of this.#readers) if (reader !== null) warnings.push(...reader.warnings);
    warnings.push(...idle);
    return { definition: this.#plan.definition, rows: batchOf(this.#builders, count), warnings };
  }

  /** Stores a null if the next value is one that the request names as such, and otherwise leaves it unread. */
  #takesNamedNull(scanner: JsonScanner, builder: ColumnBuilder): boolean {
    const { position } = scanner;
    scanner.value();
    const isNull = this.#rules.isNamedNull(scanner.text, scanner.textStart, scanner.textEnd);
    if (isNull) builder.addNull();
    else scanner.position = position;
    return isNull;
  }
}
