import { invalidRequest } from '../../base/errors.ts';
import { type Limits, MAX_COLUMNS, tooLarge } from '../../base/limits.ts';
import type { Steps } from '../../base/steps.ts';
import { excerpt } from '../../types/misfit.ts';
import { isDigit, trimmedStart } from '../spellings/words.ts';

const TAB = 0x09;
const LF = 0x0a;
const CR = 0x0d;
const SPACE = 0x20;
const QUOTE = 0x22;
const MINUS = 0x2d;
const POINT = 0x2e;

/** Room for a trailing separator. Blank cells past it are dropped, up to the width of a spreadsheet. */
const MAX_CELLS = MAX_COLUMNS + 1;
const MAX_DROPPED_CELLS = 16_384;
/** For a cell's quotes and spaces, and for a column's name. The exact limit on a value is applied when it is stored. */
const SLACK_BYTES = 2048;
const INCOMPLETE = -1;
/** A longer record is dealt with a cell at a time, with pauses. */
const LONG_RECORD_BYTES = 128 * 1024;
/** A buffer that is past this grows by so much that it is seldom copied again. Pages cost nothing until they are used. */
const MOST_DOUBLED_BYTES = 2 * 1024 * 1024;
const LEAP = 64;

/**
 * Splits UTF-8 into records and cells, in place, making no string or object. It is fed pieces cut anywhere, and holds
 * only the record that a piece leaves unfinished. `csv-parse` takes ten times as long.
 *
 *     scanner.feed(piece); while (scanner.next()) use(scanner);
 */
export class CsvScanner {
  /** Cell `i` of the current record is `bytes[starts[i], ends[i])`, without its quotes. Valid until the next call. */
  bytes: Uint8Array = new Uint8Array(1);
  readonly starts: Int32Array = new Int32Array(MAX_CELLS + 1);
  readonly ends: Int32Array = new Int32Array(MAX_CELLS + 1);
  readonly quoted: Uint8Array = new Uint8Array(MAX_CELLS + 1);
  /** For a bare cell such as `-12.50`: its digits, perhaps rounded, and how many are decimals. Others have -1 of those. */
  readonly digits: Float64Array = new Float64Array(MAX_CELLS + 1);
  readonly decimals: Int32Array = new Int32Array(MAX_CELLS + 1);
  count = 0;
  /** The line on which the current record starts. */
  line = 0;
  /** Whether any line has ended with a CR or LF alone. */
  hasBareLineEnds = false;
  /** The cell that could not be read, once `next` has thrown for one. */
  faultyCell = -1;
  readonly #delimiter: number;
  readonly #readsNumbers: boolean;
  readonly #limits: Limits;
  readonly #firstLine: number;
  #length = 0;
  #isLast = false;
  #nextLine = 1;
  #recordStart = 0;
  // Where an unfinished record stands: its finished cells, and how far the next one has been scanned.
  #cells = 0;
  #cellStart = 0;
  #scannedTo = 0;
  #linesInRecord = 0;
  #linesInCell = 0;
  #escapes = 0;
  #droppedCells = 0;
  #isOversized = false;
  /** Whether the unfinished cell cannot end in the last piece, so that scanning it again would be in vain. */
  #awaitsCellEnd = false;

  /** The lines before `firstLine` are passed over, whatever quotes they hold. */
  constructor(delimiter: string, limits: Limits, firstLine = 1) {
    this.#firstLine = firstLine;
    this.#delimiter = delimiter.charCodeAt(0);
    this.#readsNumbers = !/[-.\d]/.test(delimiter);
    this.#limits = limits;
  }

  /** Call when `next` is false. */
  feed(piece: Uint8Array): void {
    const shift = this.#recordStart;
    const kept = this.#length - shift;
    const { jsonBytes, valueBytes } = this.#limits;
    const mostKept = Math.max(jsonBytes, valueBytes * 4);
    if (kept > mostKept) throw tooLarge('A line', 'jsonBytes', jsonBytes).at({ line: this.#nextLine });
    if (kept + piece.length >= this.bytes.length) {
      const room = kept > MOST_DOUBLED_BYTES ? Math.min(kept * LEAP, mostKept + MOST_DOUBLED_BYTES) : kept * 2;
      const grown = new Uint8Array(room + piece.length + 1);
      grown.set(this.bytes.subarray(shift, this.#length));
      this.bytes = grown;
    } else if (shift > 0) this.bytes.copyWithin(0, shift, this.#length);
    this.bytes.set(piece, kept);
    this.#length = kept + piece.length;
    // This ends the search for a bare cell's end, which so needs no other check.
    this.bytes[this.#length] = LF;
    for (let cell = 0; cell < this.#cells; cell++) {
      this.starts[cell] -= shift;
      this.ends[cell] -= shift;
    }
    this.#recordStart = 0;
    this.#cellStart -= shift;
    this.#scannedTo = Math.max(0, this.#scannedTo - shift);
    this.#awaitsCellEnd = this.#cellGoesOn(kept);
  }

  /** Says that no piece follows, so that `next` gives a last record without a line end. */
  finish(): void {
    this.#isLast = true;
    this.#awaitsCellEnd = false;
  }

  /** Moves to the next record. False when that needs more bytes, or there is none. An empty line has one cell. */
  next(): boolean {
    const { bytes, starts, ends, quoted } = this;
    const delimiter = this.#delimiter;
    const length = this.#length;
    if (this.#nextLine < this.#firstLine && !this.#skipLines()) return false;
    if (this.#recordStart >= length || this.#awaitsCellEnd) return false;
    let cell = this.#cells;
    let at = this.#cellStart;
    let code = 0;
    for (;;) {
      const start = at;
      code = bytes[at];
      this.decimals[cell] = -1;
      if (code === QUOTE || code === SPACE) {
        at = this.#unusualCell(cell, start);
        if (at === INCOMPLETE) return this.#pause(cell, start);
        code = bytes[at];
      } else {
        if (this.#readsNumbers) at = this.#number(cell, start);
        code = bytes[at];
        while (code !== delimiter && (code > CR || (code !== LF && code !== CR))) code = bytes[++at];
        if (at + 1 >= length && this.#mayGoOn(at)) return this.#pause(cell, start);
        starts[cell] = start;
        ends[cell] = at;
        quoted[cell] = 0;
      }
      if (cell < MAX_CELLS) cell++;
      else this.#dropCell();
      at++;
      if (code !== delimiter) break;
    }
    if (code === CR && at < length && bytes[at] === LF) at++;
    else this.hasBareLineEnds = true;
    this.count = cell;
    this.line = this.#nextLine;
    this.#nextLine += 1 + this.#linesInRecord;
    this.#linesInRecord = 0;
    this.#cells = 0;
    this.#droppedCells = 0;
    this.#cellStart = at;
    this.#recordStart = at;
    return true;
  }

  excerpt(cell: number): string {
    return excerpt(this.bytes, this.starts[cell], this.ends[cell]);
  }

  isBlankCell(cell: number): boolean {
    return trimmedStart(this.bytes, this.starts[cell], this.ends[cell]) === this.ends[cell];
  }

  get isLong(): boolean {
    return this.ends[this.count - 1] - this.starts[0] > LONG_RECORD_BYTES;
  }

  /** Whether the record has only separators and white space, and no quotes unless `evenQuoted`. */
  isBlank(evenQuoted: boolean, from = 0, to = this.count): boolean {
    for (let cell = from; cell < to; cell++) {
      if ((this.quoted[cell] === 1 && !evenQuoted) || !this.isBlankCell(cell)) return false;
    }
    return true;
  }

  *isBlankInSteps(evenQuoted: boolean): Steps<boolean> {
    for (let cell = 0; cell < this.count; cell++) {
      if (!this.isBlank(evenQuoted, cell, cell + 1)) return false;
      if (this.isLong) yield;
    }
    return true;
  }

  /** Steps over as much of a plain number as the cell starts with, which spares most numbers a second pass. */
  #number(cell: number, start: number): number {
    const { bytes } = this;
    let at = bytes[start] === MINUS ? start + 1 : start;
    if (!isDigit(bytes[at])) return start;
    let digits = 0;
    let point = -1;
    for (let code = bytes[at]; ; code = bytes[++at]) {
      if (isDigit(code)) digits = digits * 10 + (code - 0x30);
      else if (code === POINT && point < 0) point = at;
      else break;
    }
    this.digits[cell] = bytes[start] === MINUS ? -digits : digits;
    if (this.#endsCell(bytes[at])) this.decimals[cell] = point < 0 ? 0 : at - point - 1;
    return at;
  }

  /** `from` is where the last piece starts. A cell that may be too long is left to the scan, which refuses it. */
  #cellGoesOn(from: number): boolean {
    if (from <= this.#cellStart || this.#length - this.#cellStart > this.#limits.valueBytes) return false;
    const piece = Buffer.from(this.bytes.buffer, from - 1, this.#length - from + 1);
    return !this.#isOversized && !piece.includes(this.#delimiter) && !piece.includes(LF) && !piece.includes(CR);
  }

  /** Whether the next piece could change a cell that seems to end at `end`: it may add to it, or put LF after CR. */
  #mayGoOn(end: number): boolean {
    return !this.#isLast && (end >= this.#length || (end + 1 === this.#length && this.bytes[end] === CR));
  }

  #skipLines(): boolean {
    const { bytes } = this;
    let at = this.#recordStart;
    while (this.#nextLine < this.#firstLine) {
      while (at < this.#length && bytes[at] !== LF && bytes[at] !== CR) at++;
      if (at >= this.#length || this.#mayGoOn(at)) break;
      at += bytes[at] === CR && bytes[at + 1] === LF ? 2 : 1;
      this.#nextLine++;
    }
    this.#recordStart = at;
    this.#cellStart = at;
    return this.#nextLine === this.#firstLine;
  }

  #pause(cell: number, start: number): boolean {
    this.#cells = cell;
    this.#cellStart = start;
    this.faultyCell = cell;
    if (this.#length - start - this.#escapes <= this.#limits.valueBytes + SLACK_BYTES) return false;
    const unscanned = this.#length - this.#scannedTo;
    if (this.bytes[start] !== QUOTE || unscanned > 1) this.#refuseSize();
    // Only the rest can tell a long value from a quote that is never closed. It is scanned, but not kept.
    this.bytes.copyWithin(start + 1, this.#scannedTo, this.#length + 1);
    this.#scannedTo = start + 1;
    this.#length = start + 1 + unscanned;
    this.#escapes = 0;
    this.#isOversized = true;
    return false;
  }

  /** Reads a cell that starts with a quote or a space, and returns where it ends. */
  #unusualCell(cell: number, start: number): number {
    const { bytes } = this;
    this.faultyCell = cell;
    let open = start;
    while (bytes[open] === SPACE && this.#delimiter !== SPACE) open++;
    if (bytes[open] !== QUOTE) return this.#bareCell(cell, start);
    const close = this.#closingQuote(open);
    if (close === INCOMPLETE) return INCOMPLETE;
    let end = close + 1;
    while (bytes[end] === SPACE && this.#delimiter !== SPACE) end++;
    if (this.#mayGoOn(end)) return INCOMPLETE;
    if (!this.#endsCell(bytes[end])) return this.#textAfterQuote(cell, start, close);
    if (this.#isOversized) this.#refuseSize();
    this.starts[cell] = open + 1;
    this.ends[cell] = this.#escapes === 0 ? close : this.#unescape(open + 1, close);
    this.quoted[cell] = 1;
    this.#linesInRecord += this.#linesInCell;
    this.#linesInCell = 0;
    this.#escapes = 0;
    return end;
  }

  #bareCell(cell: number, start: number): number {
    let end = start;
    while (!this.#endsCell(this.bytes[end])) end++;
    if (this.#mayGoOn(end)) return INCOMPLETE;
    this.starts[cell] = start;
    this.ends[cell] = end;
    this.quoted[cell] = 0;
    this.#escapes = 0;
    return end;
  }

  #endsCell(code: number): boolean {
    return code === this.#delimiter || code === LF || code === CR;
  }

  #closingQuote(open: number): number {
    const { bytes } = this;
    const length = this.#length;
    let at = Math.max(open + 1, this.#scannedTo);
    for (; at < length; at++) {
      const code = bytes[at];
      if (code > QUOTE) continue;
      if (code === CR || (code === LF && bytes[at - 1] !== CR)) this.#linesInCell++;
      if (code !== QUOTE) continue;
      if (bytes[at + 1] !== QUOTE) break;
      this.#escapes++;
      at++;
    }
    this.#scannedTo = at;
    if (at < length) return at;
    if (!this.#isLast) return INCOMPLETE;
    const line = this.#nextLine + this.#linesInRecord;
    throw invalidRequest(`The quote that opens on line ${line} is never closed. Write a quote in text as "".`, {
      line,
    });
  }

  #unescape(start: number, end: number): number {
    const { bytes } = this;
    let to = start;
    for (let from = start; from < end; from += bytes[to++] === QUOTE ? 2 : 1) bytes[to] = bytes[from];
    return to;
  }

  #textAfterQuote(cell: number, start: number, close: number): number {
    // Many programs write tab-separated text with no quoting at all, so there `"Weird Al" Yankovic` is just text.
    const isOneCell = this.#linesInCell === 0 && !this.#isOversized && !this.bytes.subarray(start, close).includes(TAB);
    if (this.#delimiter === TAB && isOneCell) return this.#bareCell(cell, start);
    const line = this.#nextLine + this.#linesInRecord;
    const where = this.#linesInCell === 0 ? '' : ` on line ${line + this.#linesInCell}`;
    throw invalidRequest(
      `The quote that opens on line ${line} has text after its closing quote${where}. Write a quote in text as "".`,
      { line },
    );
  }

  #refuseSize(): never {
    throw tooLarge('A value', 'valueBytes', this.#limits.valueBytes).at({ line: this.#nextLine + this.#linesInRecord });
  }

  #dropCell(): void {
    if (this.starts[MAX_CELLS] === this.ends[MAX_CELLS] && ++this.#droppedCells < MAX_DROPPED_CELLS) return;
    this.faultyCell = -1;
    const line = this.#nextLine;
    throw invalidRequest(`Line ${line} has more than the limit of ${MAX_COLUMNS} columns.`, { line });
  }
}
