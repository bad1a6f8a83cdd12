import { invalidRequest, invalidValue, quote, Refusal } from '../../base/errors.ts';
import type { JsonScanner } from '../../base/json-scanner.ts';
import { kept } from '../../base/kept.ts';
import { MAX_COLUMNS } from '../../base/limits.ts';
import type { Steps } from '../../base/steps.ts';
import type { FileHints } from '../upload.ts';
import { misplacedRows, readAtPath, SCANNED_PER_STEP, skipValue } from './detours.ts';

/** Where the values at one dotted path go. */
export interface CellTarget {
  /** When false, an object here is opened and its members get longer paths. */
  readonly takesObjects: boolean;
}

export interface RowSink<Target extends CellTarget = CellTarget> {
  /** Called once for each spelling of a path; `isNested` when it came from an object within a row. */
  target(path: string, isNested: boolean): Target;
  read(target: Target, scanner: JsonScanner, row: number): void;
  endRow(row: number): void;
}

/** A member name at one level of the rows. */
interface Field {
  readonly name: Uint8Array;
  readonly path: string;
  /** Null if it is left out. */
  readonly target: CellTarget | null;
  /** The member that came after it last time. */
  next: Field | null;
}

/** The members met so far at one level. It holds nothing of a body, and `next` is only a guess, so walks may share it. */
export class Level {
  readonly prefix: string;
  readonly fields = new Map<string, Field>();
  /** The member that came first last time. */
  next: Field | null = null;

  constructor(prefix = '') {
    this.prefix = prefix;
  }
}

/**
 * Walks JSON rows in any of their shapes, handing each value to a sink. No object is made for a row.
 *
 * A generator for each row would cost more than reading it. So the methods that read a row are plain ones that return
 * false when it is time to pause, having put what is left to do in `#rest`.
 */
export class RowWalker {
  /** The rows walked so far. */
  count = 0;
  /** The paths that `omit` names and the rows have. */
  readonly leftOut: string[] = [];
  readonly #sink: RowSink;
  readonly #hints: FileHints;
  readonly #top: Level;
  /** Not kept with `#top`, as a name with many dots can be nested in countless ways. */
  #nested: Map<Field, Level> | null = null;
  /** For rows that are lists. */
  #listFields: readonly Field[] | null = null;
  #awaitsHeader: boolean;
  /** What is left of the current row, innermost first. Each returns whether it has finished. */
  #rest: (() => boolean)[] = [];
  #pauseAt = 0;

  /** `listNames` are the columns of rows that are lists, if the request gives them. */
  constructor(sink: RowSink, hints: FileHints, listNames: readonly string[] | undefined, top = new Level()) {
    this.#sink = sink;
    this.#hints = hints;
    this.#top = top;
    this.#awaitsHeader = hints.headerRow === 1;
    if (listNames !== undefined) this.#nameLists(listNames);
  }

  /** `open` gives a scanner at the start of the body. */
  *document(open: () => JsonScanner): Steps {
    const scanner = open();
    const { path } = this.#hints;
    let fault: string | null = null;
    if (path === undefined) fault = yield* this.#body(scanner);
    else if (!(yield* readAtPath(scanner, path, () => this.#table(scanner, path)))) {
      fault = `path is ${quote(path)}, but the body has no such member.`;
    }
    if (fault !== null) throw yield* misplacedRows(open(), fault);
    scanner.expectEnd();
  }

  /** Reads a row, or the start of a long one: after false, run `restOfRow`. */
  row(scanner: JsonScanner): boolean {
    const row = this.count;
    this.#pauseAt = scanner.position + SCANNED_PER_STEP;
    try {
      const kind = scanner.peek();
      if (kind === 'array' && this.#awaitsHeader) return this.#header(scanner);
      const isWhole =
        kind === 'object' && this.#hints.columns === undefined
          ? this.#members(scanner, this.#top, row, scanner.enter())
          : this.#list(scanner, row);
      if (isWhole) this.#endRow();
      return isWhole;
    } catch (error) {
      throw error instanceof Refusal ? error.at({ row }) : error;
    }
  }

  *restOfRow(scanner: JsonScanner): Steps {
    const row = this.count;
    try {
      yield* this.#finish(scanner);
      this.#endRow();
    } catch (error) {
      throw error instanceof Refusal ? error.at({ row }) : error;
    }
  }

  #endRow(): void {
    this.#sink.endRow(this.count);
    this.count++;
  }

  *#finish(scanner: JsonScanner): Steps {
    while (this.#rest.length > 0) {
      if (scanner.position >= this.#pauseAt) {
        yield;
        this.#pauseAt = scanner.position + SCANNED_PER_STEP;
      }
      const [innermost, ...outer] = this.#rest;
      this.#rest = [];
      innermost();
      this.#rest.push(...outer);
    }
  }

  #later(work: () => boolean): false {
    this.#rest.push(work);
    return false;
  }

  /** Returns what is wrong with the body's shape, if anything. */
  *#body(scanner: JsonScanner): Steps<string | null> {
    if (scanner.peek() === 'array') {
      yield* this.#rows(scanner);
      return null;
    }
    if (scanner.peek() !== 'object' || !scanner.enter()) return 'The body holds no rows.';
    scanner.name();
    const name = scanner.decodeText();
    const kind = scanner.peek();
    if (name === 'rows' && kind === 'array') yield* this.#rows(scanner);
    else if (name === 'columns' && kind === 'object') yield* this.#columns(scanner, this.#top, { first: null });
    else return `The body has the member ${quote(name)}, a JSON ${kind}.`;
    if (!scanner.nextMember()) return null;
    scanner.name();
    return `The body has ${quote(scanner.decodeText())} beside ${quote(name)}; options go in the query.`;
  }

  #table(scanner: JsonScanner, path: string): Steps {
    const kind = scanner.peek();
    if (kind === 'array') return this.#rows(scanner);
    if (kind === 'object') return this.#columns(scanner, this.#top, { first: null });
    throw invalidRequest(
      `path is ${quote(path)}, a JSON ${kind}; it must hold a list of rows, or a list for each column.`,
    );
  }

  *#rows(scanner: JsonScanner): Steps {
    let pauseAt = scanner.position + SCANNED_PER_STEP;
    for (let more = scanner.enter(); more; more = scanner.nextElement()) {
      if (!this.row(scanner)) yield* this.restOfRow(scanner);
      if (scanner.position < pauseAt) continue;
      pauseAt = scanner.position + SCANNED_PER_STEP;
      yield;
    }
  }

  *#columns(scanner: JsonScanner, level: Level, seen: { first: string | null }): Steps {
    for (let more = scanner.enter(); more; more = scanner.nextMember()) {
      if (scanner.position >= this.#pauseAt) yield* this.#pause(scanner);
      scanner.name();
      const field = this.#field(level, scanner.decodeText());
      const place = { column: field.path };
      const kind = scanner.peek();
      if (field.target === null) yield* skipValue(scanner);
      else if (kind === 'object' && !field.target.takesObjects)
        yield* this.#columns(scanner, this.#membersOf(field), seen);
      else if (kind !== 'array') {
        throw invalidRequest(`Column ${quote(field.path)} is a JSON ${kind}, not a list.`, place);
      } else {
        const count = yield* this.#column(scanner, field);
        if (seen.first !== null && count !== this.count) {
          const detail = `Column ${quote(field.path)} has ${count} values, but ${quote(seen.first)} has ${this.count}.`;
          throw invalidValue(detail, { ...place, row: Math.min(count, this.count) });
        }
        seen.first ??= field.path;
        this.count = count;
      }
    }
  }

  *#column(scanner: JsonScanner, field: Field): Steps<number> {
    let row = 0;
    for (let more = scanner.enter(); more; more = scanner.nextElement()) {
      if (!this.#value(scanner, field, row++)) yield* this.#finish(scanner);
      if (scanner.position >= this.#pauseAt) yield* this.#pause(scanner);
    }
    return row;
  }

  *#pause(scanner: JsonScanner): Steps {
    // Small bodies finish without a pause.
    if (this.#pauseAt > 0) yield;
    this.#pauseAt = scanner.position + SCANNED_PER_STEP;
  }

  #members(scanner: JsonScanner, level: Level, row: number, hasMore: boolean): boolean {
    let previous: Level | Field = level;
    for (let more = hasMore; more; more = scanner.nextMember()) {
      scanner.name();
      // Rows nearly always list their members in the same order, which saves making a string of each name.
      let field: Field | null = previous.next;
      if (field === null || !scanner.textEquals(field.name)) {
        field = this.#field(level, scanner.decodeText());
        previous.next = field;
      }
      if (!this.#value(scanner, field, row) || scanner.position >= this.#pauseAt) {
        return this.#membersLater(scanner, level, row);
      }
      previous = field;
    }
    return true;
  }

  // Apart from `#members`, which would otherwise allocate the closure's variables at every call.
  #membersLater(scanner: JsonScanner, level: Level, row: number): false {
    return this.#later(() => this.#members(scanner, level, row, scanner.nextMember()));
  }

  #list(scanner: JsonScanner, row: number): boolean {
    const kind = scanner.peek();
    if (kind === 'array' && this.#listFields !== null)
      return this.#elements(scanner, this.#listFields, 0, row, scanner.enter());
    if (kind === 'array' && scanner.line > 0 && scanner.startsWithContainer()) {
      throw invalidValue('A row is a JSON array. For a list of rows, send Content-Type: application/json.');
    }
    if (kind === 'array') {
      throw invalidValue(
        'A row is a JSON array. Name its values in order, as columns=a columns=b do, or add headerRow=1 if the first row names them.',
      );
    }
    const expected = this.#hints.columns ? 'a list, as the request has columns' : 'an object of values by column';
    throw invalidValue(`A row is a JSON ${kind}; it must be ${expected}.`);
  }

  #elements(scanner: JsonScanner, fields: readonly Field[], from: number, row: number, hasMore: boolean): boolean {
    let index = from;
    for (let more = hasMore; more; more = scanner.nextElement()) {
      if (index === fields.length) throw wrongLength('more', fields);
      if (!this.#value(scanner, fields[index++], row) || scanner.position >= this.#pauseAt) {
        return this.#later(() => this.#elements(scanner, fields, index, row, scanner.nextElement()));
      }
    }
    if (index < fields.length) throw wrongLength(String(index), fields);
    return true;
  }

  #header(scanner: JsonScanner): true {
    const names: string[] = [];
    for (let more = scanner.enter(); more; more = scanner.nextElement()) {
      if (scanner.peek() !== 'string' || names.length === MAX_COLUMNS) {
        throw invalidRequest(`headerRow is 1, so the first row must be a list of up to ${MAX_COLUMNS} names.`);
      }
      scanner.value();
      names.push(scanner.decodeText());
    }
    this.#awaitsHeader = false;
    if (this.#listFields === null) this.#nameLists(names);
    return true;
  }

  #nameLists(names: readonly string[]): void {
    this.#listFields = names.map((name) => this.#field(this.#top, name));
  }

  #value(scanner: JsonScanner, field: Field, row: number): boolean {
    try {
      const { target } = field;
      if (target === null) return this.#skip(skipValue(scanner));
      if (!target.takesObjects && scanner.peek() === 'object') {
        return this.#members(scanner, this.#membersOf(field), row, scanner.enter());
      }
      this.#sink.read(target, scanner, row);
      return true;
    } catch (error) {
      throw error instanceof Refusal ? error.at({ row, column: field.path }) : error;
    }
  }

  #skip(skipping: Steps): boolean {
    return skipping.next().done === true || this.#later(() => this.#skip(skipping));
  }

  #field(level: Level, name: string): Field {
    let field = level.fields.get(name);
    if (field === undefined) {
      const path = level.prefix + name;
      const target = this.#hints.omit?.includes(path) ? null : this.#sink.target(path, level !== this.#top);
      field = { name: new Uint8Array(Buffer.from(name)), path, target, next: null };
      level.fields.set(name, field);
      if (target === null) this.leftOut.push(path);
    }
    return field;
  }

  #membersOf(field: Field): Level {
    this.#nested ??= new Map();
    return kept(this.#nested, field, () => new Level(`${field.path}.`));
  }
}

function wrongLength(count: string, fields: readonly Field[]): Refusal {
  return invalidValue(
    `A row has ${count} values, but there are ${fields.length} names for them. Name each with columns.`,
  );
}
