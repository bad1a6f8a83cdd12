import { invalidRequest, invalidValue, quote, Refusal } from '../../base/errors.ts';
import type { JsonScanner } from '../../base/json-scanner.ts';
import type { Steps } from '../../base/steps.ts';

/** Takes the values at one dotted path. */
export interface CellTarget {
  /** When false, an object here is opened and its members get longer paths. */
  readonly takesObjects: boolean;
  read(scanner: JsonScanner, row: number): void;
}

export interface RowSink {
  /** Called once for each spelling of a path; `isNested` when it came from an object within a row. */
  target(path: string, isNested: boolean): CellTarget;
  endRow(row: number): void;
}

/** A member name at one level of the rows. */
class Field {
  readonly name: Buffer;
  readonly path: string;
  readonly target: CellTarget;
  members: Level | null = null;
  /** The member that came after it last time. */
  next: Field | null = null;

  constructor(name: string, path: string, target: CellTarget) {
    this.name = Buffer.from(name);
    this.path = path;
    this.target = target;
  }
}

interface Level {
  readonly prefix: string;
  readonly fields: Map<string, Field>;
  /** `next` is the member that came first last time. */
  next: Field | null;
}

const BYTES_A_STEP = 64 * 1024;
const SHAPES = 'Send [{...}], {"rows":[{...}]} or {"columns":{"name":[...]}}.';

/** Walks JSON rows in any of their shapes, handing each value to a sink. No object is made for a row. */
export class RowWalker {
  /** The rows walked so far. */
  count = 0;
  readonly #sink: RowSink;
  readonly #top: Level = { prefix: '', fields: new Map(), next: null };

  constructor(sink: RowSink) {
    this.#sink = sink;
  }

  *document(scanner: JsonScanner): Steps {
    const kind = scanner.peek();
    if (kind === 'array') yield* this.#rows(scanner);
    else if (kind === 'object' && scanner.enter()) yield* this.#envelope(scanner);
    else throw invalidRequest(`The body holds no rows. ${SHAPES}`);
    scanner.expectEnd();
  }

  row(scanner: JsonScanner): void {
    const row = this.count;
    try {
      const kind = scanner.peek();
      if (kind !== 'object') throw invalidValue(`A row is a JSON ${kind}; it must be an object of values by column.`);
      this.#members(scanner, this.#top, row);
      this.#sink.endRow(row);
    } catch (error) {
      throw error instanceof Refusal ? error.at({ row }) : error;
    }
    this.count++;
  }

  *#envelope(scanner: JsonScanner): Steps {
    scanner.name();
    const name = scanner.decodeText();
    const kind = scanner.peek();
    if (name === 'rows' && kind === 'array') yield* this.#rows(scanner);
    else if (name === 'columns' && kind === 'object') yield* this.#columns(scanner, this.#top, { first: null });
    else throw invalidRequest(`The body has the member ${quote(name)}, a JSON ${kind}. ${SHAPES}`);
    if (!scanner.nextMember()) return;
    scanner.name();
    throw invalidRequest(`The body has ${quote(scanner.decodeText())} beside ${quote(name)}; options go in the query.`);
  }

  *#rows(scanner: JsonScanner): Steps {
    let pauseAt = scanner.position + BYTES_A_STEP;
    for (let more = scanner.enter(); more; more = scanner.nextElement()) {
      this.row(scanner);
      if (scanner.position < pauseAt) continue;
      pauseAt = scanner.position + BYTES_A_STEP;
      yield;
    }
  }

  *#columns(scanner: JsonScanner, level: Level, seen: { first: string | null }): Steps {
    for (let more = scanner.enter(); more; more = scanner.nextMember()) {
      scanner.name();
      const field = this.#field(level, scanner.decodeText());
      const place = { column: field.path };
      const kind = scanner.peek();
      if (kind === 'object' && !field.target.takesObjects) {
        yield* this.#columns(scanner, membersOf(field), seen);
        continue;
      }
      if (kind !== 'array') throw invalidRequest(`Column ${quote(field.path)} is a JSON ${kind}, not a list.`, place);
      const count = yield* this.#column(scanner, field);
      if (seen.first !== null && count !== this.count) {
        const detail = `Column ${quote(field.path)} has ${count} values, but ${quote(seen.first)} has ${this.count}.`;
        throw invalidValue(detail, { ...place, row: Math.min(count, this.count) });
      }
      seen.first ??= field.path;
      this.count = count;
    }
  }

  *#column(scanner: JsonScanner, field: Field): Steps<number> {
    let row = 0;
    let pauseAt = scanner.position + BYTES_A_STEP;
    for (let more = scanner.enter(); more; more = scanner.nextElement()) {
      this.#value(scanner, field, row++);
      if (scanner.position < pauseAt) continue;
      pauseAt = scanner.position + BYTES_A_STEP;
      yield;
    }
    return row;
  }

  #members(scanner: JsonScanner, level: Level, row: number): void {
    let previous: Level | Field = level;
    for (let more = scanner.enter(); more; more = scanner.nextMember()) {
      scanner.name();
      // Rows nearly always list their members in the same order, which saves making a string of each name.
      let field: Field | null = previous.next;
      if (field === null || !scanner.textEquals(field.name)) {
        field = this.#field(level, scanner.decodeText());
        previous.next = field;
      }
      this.#value(scanner, field, row);
      previous = field;
    }
  }

  #value(scanner: JsonScanner, field: Field, row: number): void {
    try {
      if (field.target.takesObjects || scanner.peek() !== 'object') field.target.read(scanner, row);
      else this.#members(scanner, membersOf(field), row);
    } catch (error) {
      throw error instanceof Refusal ? error.at({ row, column: field.path }) : error;
    }
  }

  #field(level: Level, name: string): Field {
    let field = level.fields.get(name);
    if (field === undefined) {
      const path = level.prefix + name;
      field = new Field(name, path, this.#sink.target(path, level !== this.#top));
      level.fields.set(name, field);
    }
    return field;
  }
}

function membersOf(field: Field): Level {
  field.members ??= { prefix: `${field.path}.`, fields: new Map(), next: null };
  return field.members;
}
