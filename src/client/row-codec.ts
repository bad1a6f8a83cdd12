import type { ColumnType, Definition } from './definition.ts';
import { parseExactly } from './json.ts';

type Cells = Record<string, unknown>;

/** The members of an answer that hold values. */
interface WithValues {
  readonly row?: Cells | null;
  readonly rows?: readonly (Cells | null)[];
  readonly before?: readonly Cells[];
  readonly after?: readonly Cells[];
  readonly groups?: readonly { key: unknown[] }[];
}

/** The types whose values arrive as strings when a JSON number cannot hold them. */
const REVIVERS: Partial<Record<ColumnType, (text: string) => unknown>> = {
  int64: BigInt,
  uint64: BigInt,
  float32: Number,
  float64: Number,
};

function revive(type: ColumnType | undefined, value: unknown): unknown {
  const reviver = type && REVIVERS[type];
  return reviver !== undefined && typeof value === 'string' ? reviver(value) : value;
}

function holdsNonFinite(value: unknown): boolean {
  if (typeof value === 'number') return !Number.isFinite(value);
  return typeof value === 'object' && value !== null && Object.values(value).some(holdsNonFinite);
}

/** Gives the values in answers, asked for with `int64=string`, the types of their columns. */
export class RowCodec {
  readonly #definition: Definition;
  readonly #types: ReadonlyMap<string, ColumnType>;
  readonly #revived: readonly (readonly [string, ColumnType])[];
  readonly #jsonColumns: readonly string[];

  constructor(definition: Definition) {
    this.#definition = definition;
    this.#types = new Map(definition.columns.map(({ name, type }) => [name, type]));
    this.#revived = [...this.#types].filter(([, type]) => type in REVIVERS);
    this.#jsonColumns = definition.columns.filter(({ type }) => type === 'json').map(({ name }) => name);
  }

  withShifted(names: readonly string[], suffix: string): RowCodec {
    const { columns } = this.#definition;
    const shifted = columns.filter(({ name }) => names.includes(name));
    return new RowCodec({
      ...this.#definition,
      columns: [...columns, ...shifted.map(({ name, type }) => ({ name: name + suffix, type }))],
    });
  }

  readAnswer(text: string): unknown {
    const answer = this.#parse(text) as WithValues;
    for (const rows of [[answer.row], answer.rows, answer.before, answer.after]) {
      for (const row of rows ?? []) if (row) this.#reviveRow(row);
    }
    const { sortBy } = this.#definition;
    for (const group of answer.groups ?? []) {
      group.key = group.key.map((value, index) => revive(this.#types.get(sortBy[index].replace(/^[+-]/, '')), value));
    }
    return answer;
  }

  readRow(text: string): unknown {
    return this.#reviveRow(this.#parse(text) as Cells);
  }

  /** NaN and the infinities are sent as strings, which a json column would keep as strings. */
  checkStorable(row: object): void {
    for (const name of this.#jsonColumns) {
      if (Object.hasOwn(row, name) && holdsNonFinite((row as Cells)[name])) {
        throw new TypeError(`Column ${JSON.stringify(name)} holds JSON, which has no NaN or Infinity.`);
      }
    }
  }

  #parse(text: string): unknown {
    return this.#jsonColumns.length > 0 ? parseExactly(text) : JSON.parse(text);
  }

  #reviveRow(row: Cells): Cells {
    for (const [name, type] of this.#revived) {
      // A string is always an own member, so assigning it is safe even when its name is __proto__.
      if (typeof row[name] === 'string') row[name] = revive(type, row[name]);
    }
    return row;
  }
}
