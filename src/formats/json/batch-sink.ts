import { invalidValue, quote } from '../../base/errors.ts';
import type { JsonScanner } from '../../base/json-scanner.ts';
import type { Definition } from '../../dataset/definition.ts';
import type { Batch } from '../../tree/chunk.ts';
import { excerpt, wrongKind } from '../../types/misfit.ts';
import type { ColumnBuilder } from '../column-builder.ts';
import { unknownColumn } from '../creation.ts';
import { SizedColumns, type Sizes } from '../sized-columns.ts';
import type { ReadContext } from '../upload.ts';
import type { CellTarget, RowSink } from './row-walker.ts';

/** Types JSON values into a batch. */
export class BatchSink implements RowSink {
  readonly #definition: Definition;
  readonly #builders: readonly ColumnBuilder[];
  readonly #required: readonly ColumnBuilder[];
  readonly #maxValueBytes: number;
  readonly #wasInferred: boolean;

  /** `wasInferred` when the definition was made from these same rows. */
  constructor(definition: Definition, context: ReadContext, sizes: Sizes | null = null, wasInferred = false) {
    this.#definition = definition;
    this.#builders = new SizedColumns(context).builders(definition, sizes);
    this.#required = this.#builders.filter((builder) => !builder.column.nullable);
    this.#maxValueBytes = context.limits.valueBytes;
    this.#wasInferred = wasInferred;
  }

  target(path: string): CellTarget {
    const definition = this.#definition;
    const column = definition.find(path);
    if (column?.type.family === 'json') return this.#filler(this.#builders[column.index], true);
    const prefix = `${path}.`;
    const hasMembers = definition.columns.some((other) => other.name.startsWith(prefix));
    if (column !== undefined) return this.#filler(this.#builders[column.index], !hasMembers && !this.#wasInferred);
    // Inference makes no column of an object that is always empty.
    if (!hasMembers && !this.#wasInferred) throw unknownColumn(definition, path);
    const read = (scanner: JsonScanner): void => {
      if (scanner.value() !== 'null') throw unknownColumn(definition, path);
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
    return new Filler(builder, takesObjects, takesAnyScalar, this.#maxValueBytes);
  }
}

class Filler implements CellTarget {
  readonly takesObjects: boolean;
  readonly #builder: ColumnBuilder;
  readonly #takesAnyScalar: boolean;
  readonly #maxValueBytes: number;

  constructor(builder: ColumnBuilder, takesObjects: boolean, takesAnyScalar: boolean, maxValueBytes: number) {
    this.takesObjects = takesObjects;
    this.#builder = builder;
    this.#takesAnyScalar = takesAnyScalar;
    this.#maxValueBytes = maxValueBytes;
  }

  read(scanner: JsonScanner, row: number): void {
    const builder = this.#builder;
    const { column } = builder;
    if (builder.length > row) throw invalidValue(`Column ${quote(column.name)} is given twice.`);
    builder.padTo(row);
    const kind = scanner.peek();
    const isScalar = kind !== 'array' && kind !== 'object';
    if (isScalar && column.type.family !== 'json') scanner.value();
    else scanner.json(this.#maxValueBytes);
    const { text, textStart, textEnd } = scanner;
    if (kind === 'null') builder.addNull();
    else if (column.type.accepts(kind) || (isScalar && this.#takesAnyScalar)) builder.parse(text, textStart, textEnd);
    else throw wrongKind(column, kind, excerpt(text, textStart, textEnd));
  }
}
