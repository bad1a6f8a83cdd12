import { sortColumnName } from './answer-columns.ts';
import type { ColumnType, Definition, Epoch } from './definition.ts';
import { JsonNumber, parseExactly } from './json.ts';

type Cells = Record<string, unknown>;

/** The members of an answer that hold values. */
interface WithValues {
  readonly version: number;
  readonly row?: Cells | null;
  readonly rows?: readonly (Cells | null)[];
  readonly before?: readonly Cells[];
  readonly after?: readonly Cells[];
  readonly groups?: readonly { key: unknown[] }[];
}

/** How the values of a type stand in an answer. Neither function is given null. */
interface Spelling {
  fits(value: unknown): boolean;
  revive?(value: unknown): unknown;
}

const isText = (value: unknown): value is string => typeof value === 'string';
const isNumber = (value: unknown): boolean => typeof value === 'number';
const isTimestamp = (type: ColumnType): boolean => type.startsWith('timestamp');

const BIG: Spelling = {
  fits: (value) => isText(value) && /^(0|-?[1-9]\d*)$/.test(value),
  revive: (value) => (isText(value) ? BigInt(value) : value),
};
const FLOAT: Spelling = {
  fits: (value) => isNumber(value) || value === 'NaN' || value === 'Infinity' || value === '-Infinity',
  revive: (value) => (isText(value) ? Number(value) : value),
};
const COUNT: Spelling = { fits: (value) => isNumber(value) || value instanceof JsonNumber };
/** By way of the digits: a number that prints as the server printed it may yet have another value. */
const NANOSECONDS: Spelling = { ...COUNT, revive: (value) => BigInt(String(value)) };

function spellingOf(type: ColumnType, epoch: Epoch | undefined): Spelling {
  if (type === 'int64' || type === 'uint64') return BIG;
  if (type === 'float32' || type === 'float64') return FLOAT;
  if (epoch !== undefined && isTimestamp(type)) return epoch === 'ns' ? NANOSECONDS : COUNT;
  if (type === 'json') return { fits: () => true };
  if (type === 'bool') return { fits: (value) => typeof value === 'boolean' };
  return { fits: /^u?int/.test(type) ? isNumber : isText };
}

function rowsOf({ row, rows = [], before = [], after = [] }: WithValues): Cells[] {
  return [row, ...rows, ...before, ...after].filter((each) => each != null);
}

function holdsNonFinite(value: unknown): boolean {
  if (typeof value === 'number') return !Number.isFinite(value);
  return typeof value === 'object' && value !== null && Object.values(value).some(holdsNonFinite);
}

/** NaN and the infinities are sent as strings, which a json column would keep as strings. */
export function checkStorable({ columns }: Pick<Definition, 'columns'>, rows: readonly (object | undefined)[]): void {
  const jsonColumns = columns.filter(({ type }) => type === 'json');
  for (const row of rows) {
    for (const { name } of jsonColumns) {
      if (row != null && Object.hasOwn(row, name) && holdsNonFinite((row as Cells)[name])) {
        throw new TypeError(`Column ${JSON.stringify(name)} holds JSON, which has no NaN or Infinity.`);
      }
    }
  }
}

/** Gives the values in answers, asked for with `int64=string`, the types of their columns. */
export class RowCodec {
  readonly #keyNames: readonly string[];
  readonly #spellings: ReadonlyMap<string, Spelling>;
  readonly #revivedNames: readonly string[];
  readonly #hasLongNumbers: boolean;

  constructor({ columns, sortBy }: Definition, epoch: Epoch | undefined) {
    this.#keyNames = sortBy.map(sortColumnName);
    this.#spellings = new Map(columns.map(({ name, type }) => [name, spellingOf(type, epoch)]));
    this.#revivedNames = [...this.#spellings].filter(([, { revive }]) => revive).map(([name]) => name);
    this.#hasLongNumbers = columns.some(({ type }) => type === 'json' || (epoch !== undefined && isTimestamp(type)));
  }

  parse<Parsed = WithValues>(text: string): Parsed {
    return (this.#hasLongNumbers ? parseExactly(text) : JSON.parse(text)) as Parsed;
  }

  /** False if the answer shows that it comes from another definition. */
  fits(answer: WithValues): boolean {
    for (const row of rowsOf(answer)) {
      for (const name in row) if (!this.#fitsColumn(name, row[name])) return false;
    }
    const { groups = [] } = answer;
    return groups.every(({ key }) => key.every((value, index) => this.#fitsColumn(this.#keyNames[index], value)));
  }

  revive(answer: WithValues): WithValues {
    for (const row of rowsOf(answer)) this.#reviveRow(row);
    for (const group of answer.groups ?? []) {
      group.key = group.key.map((value, index) => this.#reviveValue(this.#keyNames[index], value));
    }
    return answer;
  }

  readRow(text: string): unknown {
    return this.#reviveRow(this.parse<Cells>(text));
  }

  #fitsColumn(name: string, value: unknown): boolean {
    const spelling = this.#spellings.get(name);
    return spelling !== undefined && (value === null || spelling.fits(value));
  }

  #reviveValue(name: string, value: unknown): unknown {
    return value === null ? null : (this.#spellings.get(name)?.revive?.(value) ?? value);
  }

  #reviveRow(row: Cells): Cells {
    for (const name of this.#revivedNames) {
      // Assigning an own member is safe even when its name is __proto__.
      if (Object.hasOwn(row, name)) row[name] = this.#reviveValue(name, row[name]);
    }
    return row;
  }
}
