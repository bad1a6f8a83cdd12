import { invalidValue, quote } from '../../base/errors.ts';
import type { JsonScanner } from '../../base/json-scanner.ts';
import { tooLarge } from '../../base/limits.ts';
import type { Definition } from '../../dataset/definition.ts';
import type { Batch } from '../../tree/leaves/chunk.ts';
import { excerpt, wrongKind } from '../../types/misfit.ts';
import type { ColumnBuilder } from '../column-builder.ts';
import { surplusColumn } from '../creation.ts';
import { SizedColumns } from '../sized-columns.ts';
import type { SpellingRules } from '../spellings/rules.ts';
import { ValueReader } from '../spellings/value-reader.ts';
import type { ReadContext } from '../upload.ts';
import type { CellTarget, RowSink } from './row-walker.ts';
import type { JsonPlan } from './survey-sink.ts';

/** Types JSON values into a batch. */
export class BatchSink implements RowSink {
  readonly #definition: Definition;
  readonly #builders: readonly ColumnBuilder[];
  readonly #required: readonly ColumnBuilder[];
  readonly #readers: readonly (ValueReader | null)[];
  readonly #rules: SpellingRules;
  readonly #maxValueBytes: number;
  readonly #wasInferred: boolean;

  constructor({ definition, sizes, readings, isInferred }: JsonPlan, rules: SpellingRules, context: ReadContext) {
    this.#rules = rules;
    this.#readers = definition.columns.map((column) => {
      return column.type.storage.kind === 'fixed'
        ? new ValueReader(column, rules, readings.get(column.name) ?? 0)
        : null;
    });
    this.#definition = definition;
    this.#builders = new SizedColumns(context).builders(definition, sizes);
    this.#required = this.#builders.filter((builder) => !builder.column.nullable);
    this.#maxValueBytes = context.limits.valueBytes;
    this.#wasInferred = isInferred;
  }

  get warnings(): string[] {
    return this.#readers.flatMap((reader) => reader?.warnings ?? []);
  }

  target(path: string): CellTarget {
    const definition = this.#definition;
    const column = definition.find(path);
    if (column?.type.family === 'json') return this.#filler(this.#builders[column.index], true);
    const prefix = `${path}.`;
    const hasMembers = definition.columns.some((other) => other.name.startsWith(prefix));
    if (column !== undefined) return this.#filler(this.#builders[column.index], !hasMembers && !this.#wasInferred);
    // Inference makes no column of an object that is always empty.
    if (!hasMembers && !this.#wasInferred) throw surplusColumn(definition, path);
    const read = (scanner: JsonScanner): void => {
      if (scanner.value() !== 'null') throw surplusColumn(definition, path);
    };
    return { takesObjects: false, read };
  }

  endRow(row: number): void {
    for (const builder of this.#required) builder.padTo(row + 1);
  }

  finish(count: number): Batch {
    for (const builder of this.#builders) builder.padTo(count);
    return { vectors: this.#builders.map((builder) => builder.vector), count };
  }

  #filler(builder: ColumnBuilder, takesObjects: boolean): CellTarget {
    // A column is inferred as text when its values are of mixed kinds, or are numbers that no other type holds.
    const takesAnyScalar = this.#wasInferred && builder.column.type.family === 'text';
    const reader = this.#readers[builder.column.index];
    return new Filler(builder, reader, this.#rules, {
      takesObjects,
      takesAnyScalar,
      maxValueBytes: this.#maxValueBytes,
    });
  }
}

class Filler implements CellTarget {
  readonly takesObjects: boolean;
  readonly #builder: ColumnBuilder;
  /** Null for text and json. */
  readonly #reader: ValueReader | null;
  readonly #rules: SpellingRules;
  readonly #takesAnyScalar: boolean;
  readonly #maxValueBytes: number;

  constructor(
    builder: ColumnBuilder,
    reader: ValueReader | null,
    rules: SpellingRules,
    options: { takesObjects: boolean; takesAnyScalar: boolean; maxValueBytes: number },
  ) {
    this.takesObjects = options.takesObjects;
    this.#builder = builder;
    this.#reader = reader;
    this.#rules = rules;
    this.#takesAnyScalar = options.takesAnyScalar;
    this.#maxValueBytes = options.maxValueBytes;
  }

  read(scanner: JsonScanner, row: number): void {
    const builder = this.#builder;
    const { column } = builder;
    if (builder.length > row) throw invalidValue(`Column ${quote(column.name)} is given twice.`);
    builder.padTo(row);
    const kind = scanner.peek();
    const isScalar = kind !== 'array' && kind !== 'object';
    if (isScalar && this.#rules.hasNamedNulls && this.#takesNamedNull(scanner)) return;
    if (isScalar && column.type.family !== 'json') scanner.value();
    else scanner.json(this.#maxValueBytes);
    const { text, textStart, textEnd } = scanner;
    if (kind === 'null') builder.addNull();
    else if (this.#reader !== null) {
      if (isScalar && textEnd - textStart > this.#maxValueBytes)
        throw tooLarge('A value', 'valueBytes', this.#maxValueBytes);
      builder.claim(1);
      this.#reader.readKind(kind, text, textStart, textEnd, builder.vector, row);
    } else if (column.type.family === 'json') builder.addText(text, textStart, textEnd);
    else if (column.type.accepts(kind) || (isScalar && this.#takesAnyScalar)) builder.parse(text, textStart, textEnd);
    else throw wrongKind(column, kind, excerpt(text, textStart, textEnd));
  }

  /** Stores a null if the next value is one that the request names as such, and otherwise leaves it unread. */
  #takesNamedNull(scanner: JsonScanner): boolean {
    const { position } = scanner;
    scanner.value();
    const isNull = this.#rules.isNamedNull(scanner.text, scanner.textStart, scanner.textEnd);
    if (isNull) this.#builder.addNull();
    else scanner.position = position;
    return isNull;
  }
}
