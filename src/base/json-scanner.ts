import { ByteWriter, decodeUtf8 } from './byte-writer.ts';
import { invalidRequest, invalidValue, quote, type Refusal } from './errors.ts';
import { codeUnitAt, HEX_DIGITS, unescapeInto } from './json-string.ts';
import { MAX_NESTING, MAX_VALUE_BYTES, tooLarge } from './limits.ts';

export type JsonKind = 'null' | 'bool' | 'number' | 'string' | 'array' | 'object';

const COMMA = 0x2c;
/** How much of a string is unescaped at once. */
const PIECE_BYTES = 4096;
const NOT_COMPACTING = -1;
/** Bound here, as an imported constant is loaded and checked at each use. */
const LONGEST_TOKEN = MAX_VALUE_BYTES + 1;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;

/**
 * Reads JSON from valid UTF-8 a token at a time, leaving numbers as their digits.
 * `JSON.parse` cannot serve: it rounds past 2^53, makes an object a row, and cannot pause.
 *
 *     for (let more = scanner.enter(); more; more = scanner.nextElement()) scanner.value();
 */
export class JsonScanner {
  readonly #bytes: Uint8Array;
  #end: number;
  /** Where messages count bytes from. */
  #origin = 0;
  #depth = 0;
  #unescaped: ByteWriter | null = null;
  #compacted: ByteWriter | null = null;
  /** While a value is compacted: the bytes from here on need no change, and are not yet in `#compacted`. */
  #unchangedFrom = NOT_COMPACTING;
  /** Null outside a body of rows. */
  #rows: { readonly isLenient: boolean; readonly maxValueBytes: number } | null = null;
  position: number;
  /** From 1, or 0 when the JSON is not read by lines. */
  line = 0;

  /** The last value or name read is `text[textStart, textEnd)`, valid until the next read. */
  text: Uint8Array;
  textStart = 0;
  textEnd = 0;

  constructor(bytes: Uint8Array, start = 0, end = bytes.length) {
    this.#bytes = bytes;
    this.text = bytes;
    this.position = start;
    this.#end = end;
  }

  /** Sets it to read a body of rows, where leniency takes bare `NaN` and `Infinity` as numbers. */
  forRows(isLenient: boolean, maxValueBytes: number): this {
    this.#rows = { isLenient, maxValueBytes };
    return this;
  }

  /** Starts on a line of the same bytes. Its row is no level of nesting, so any stored value can be read back. */
  startLine(start: number, end: number, line: number): void {
    this.line = line;
    this.position = start;
    this.#origin = start;
    this.#end = end;
    this.#depth = -1;
  }

  /** The kind of the next value, which stays unread. */
  peek(): JsonKind {
    const code = this.#skipSpace();
    if (code === QUOTE) return 'string';
    if ((code >= 0x30 && code <= 0x39) || code === 0x2d) return 'number';
    if (code === 0x7b) return 'object';
    if (code === 0x5b) return 'array';
    if (code === 0x6e) return 'null';
    if (code === 0x74 || code === 0x66) return 'bool';
    if (this.#rows?.isLenient && (code === 0x4e || code === 0x49)) return 'number';
    throw this.#expected('a value');
  }

  /** Whether the array that `peek` found starts with an array or object. */
  startsWithContainer(): boolean {
    const start = this.position++;
    const code = this.#skipSpace();
    this.position = start;
    return code === 0x5b || code === 0x7b;
  }

  /** Reads the next value into `text`: a string unescaped, an array or object as compact JSON. */
  value(kind = this.peek()): JsonKind {
    if (kind === 'number') this.#number();
    else if (kind === 'string') this.#string();
    else if (kind === 'null') this.#word('null');
    else if (kind === 'bool') this.#word(this.#bytes[this.position] === 0x74 ? 'true' : 'false');
    else this.json();
    return kind;
  }

  /** Reads the next value into `text` as compact JSON, whatever its kind. Stops early once that is over `maxBytes`. */
  json(maxBytes = Number.POSITIVE_INFINITY): void {
    this.#skipSpace();
    const start = this.position;
    this.#unchangedFrom = start;
    if (this.#compacted !== null) this.#compacted.length = 0;
    this.#walk(maxBytes);
    if (this.#unchangedFrom === start) this.#setText(this.#bytes, start, this.position);
    else {
      const out = this.#replaceFrom(this.position);
      this.#setText(out.buffer, 0, out.length);
    }
    this.#unchangedFrom = NOT_COMPACTING;
  }

  /** Steps over the string that `peek` found a piece at a time, however long it is. False while more is left. */
  skipString(isStarted: boolean): boolean {
    if (!isStarted) this.position++;
    return this.#unescapePiece(this.#emptyUnescaped());
  }

  /** Steps into the array or object that `peek` found. False when it is empty, and so already left. */
  enter(): boolean {
    if (this.#depth === MAX_NESTING) throw invalidRequest(`The JSON is nested over the limit of ${MAX_NESTING} deep.`);
    const closer = this.#bytes[this.position++] + 2;
    if (this.#skipSpace() === closer) {
      this.position++;
      return false;
    }
    this.#depth++;
    return true;
  }

  nextElement(): boolean {
    return this.#next(0x5d);
  }

  nextMember(): boolean {
    return this.#next(0x7d);
  }

  /** Reads a member's name into `text`, and the colon after it. */
  name(): void {
    if (this.#skipSpace() !== QUOTE) throw this.#expected('a name in double quotes');
    this.#string();
    if (this.#skipSpace() !== 0x3a) throw this.#expected('":"');
    this.position++;
  }

  textEquals(expected: Uint8Array): boolean {
    const { text, textStart } = this;
    if (this.textEnd - textStart !== expected.length) return false;
    for (let at = 0; at < expected.length; at++) if (text[textStart + at] !== expected[at]) return false;
    return true;
  }

  decodeText(): string {
    return decodeUtf8(this.text, this.textStart, this.textEnd);
  }

  atEnd(): boolean {
    return this.#skipSpace() === -1;
  }

  expectEnd(): void {
    if (!this.atEnd()) throw this.#expected('nothing more');
  }

  #next(closer: number): boolean {
    const code = this.#skipSpace();
    if (code !== COMMA && code !== closer) throw this.#expected(`"," or "${String.fromCharCode(closer)}"`);
    this.position++;
    if (code === COMMA) return true;
    this.#depth--;
    return false;
  }

  /** Checks the next value. False if it stopped within it, as the compact text is over `maxBytes`. */
  #walk(maxBytes: number): boolean {
    const kind = this.peek();
    if (kind !== 'array' && kind !== 'object') this.value(kind);
    else {
      const closer = this.#bytes[this.position] + 2;
      for (let more = this.enter(); more; more = this.#next(closer)) {
        if (kind === 'object') this.name();
        if (!this.#walk(maxBytes)) return false;
      }
    }
    return (this.#compacted?.length ?? 0) + this.position - this.#unchangedFrom <= maxBytes;
  }

  /** Leaves what was read since `start` out of the compact text, which it returns for the caller to add to. */
  #replaceFrom(start: number): ByteWriter {
    this.#compacted ??= new ByteWriter();
    this.#compacted.bytes(this.#bytes, this.#unchangedFrom, start);
    this.#unchangedFrom = this.position;
    return this.#compacted;
  }

  /** Puts `text`, which was read since `start`, into the compact text as a string, if there is to be one. */
  #requote(start: number): void {
    if (this.#unchangedFrom === NOT_COMPACTING) return;
    this.#replaceFrom(start).jsonString(this.text, this.textStart, this.textEnd);
  }

  #setText(text: Uint8Array, start: number, end: number): void {
    this.text = text;
    this.textStart = start;
    this.textEnd = end;
  }

  #at(position: number): number {
    return position < this.#end ? this.#bytes[position] : -1;
  }

  #skipSpace(): number {
    const code = this.#at(this.position);
    return code > 0x20 || code < 0 ? code : this.#skipSomeSpace();
  }

  #skipSomeSpace(): number {
    const bytes = this.#bytes;
    const end = this.#end;
    const start = this.position;
    let at = start;
    while (at < end && (bytes[at] === 0x20 || bytes[at] === 0x0a || bytes[at] === 0x0d || bytes[at] === 0x09)) at++;
    this.position = at;
    if (this.#unchangedFrom !== NOT_COMPACTING) this.#replaceFrom(start);
    return this.#at(at);
  }

  #word(word: string): void {
    const start = this.position;
    for (let at = 0; at < word.length; at++) {
      if (this.#at(start + at) !== word.charCodeAt(at)) throw this.#expected('a value');
    }
    this.position += word.length;
    this.#setText(this.#bytes, start, this.position);
  }

  #number(): void {
    const start = this.position;
    if (this.#at(this.position) === 0x2d) this.position++;
    const first = this.#at(this.position);
    if (first > 0x39 && this.#rows?.isLenient) {
      this.#word(first === 0x4e && this.position === start ? 'NaN' : 'Infinity');
      this.textStart = start;
      // A bare NaN is no JSON, so it is kept as the string that stands for it.
      this.#requote(start);
      return;
    }
    if (first === 0x30) this.position++;
    else this.#digits();
    if (this.#at(this.position) === 0x2e) {
      this.position++;
      this.#digits();
    }
    if ((this.#at(this.position) | 0x20) === 0x65) {
      const sign = this.#at(++this.position);
      if (sign === 0x2b || sign === 0x2d) this.position++;
      this.#digits();
    }
    this.#setText(this.#bytes, start, this.position);
  }

  #digits(): void {
    const bytes = this.#bytes;
    const end = this.#tokenEnd();
    let at = this.position;
    while (at < end && bytes[at] >= 0x30 && bytes[at] <= 0x39) at++;
    if (at === this.position) throw this.#expected('a digit');
    if (at === end) this.#checkSize(at - this.position);
    this.position = at;
  }

  /** In a body of rows, a token that no limit could allow is not read to its end. */
  #tokenEnd(): number {
    const end = this.#end;
    return end - this.position > LONGEST_TOKEN && this.#rows !== null ? this.position + LONGEST_TOKEN : end;
  }

  #checkSize(bytes: number): void {
    if (bytes > MAX_VALUE_BYTES && this.#rows) throw tooLarge('A value', 'valueBytes', this.#rows.maxValueBytes);
  }

  #string(): void {
    const start = ++this.position;
    const bytes = this.#bytes;
    const end = this.#tokenEnd();
    let at = start;
    while (at < end && bytes[at] >= 0x20 && bytes[at] !== QUOTE && bytes[at] !== BACKSLASH) at++;
    this.position = at;
    if (at < end && bytes[at] === QUOTE) this.#setText(bytes, start, this.position++);
    else this.#restOfString(start);
  }

  #restOfString(start: number): void {
    const out = this.#emptyUnescaped();
    out.bytes(this.#bytes, start, this.position);
    for (let isClosed = false; !isClosed; ) isClosed = this.#unescapePiece(out);
    this.#setText(out.buffer, 0, out.length);
    this.#requote(start - 1);
  }

  #emptyUnescaped(): ByteWriter {
    this.#unescaped ??= new ByteWriter();
    this.#unescaped.length = 0;
    return this.#unescaped;
  }

  /** Returns whether it has passed the closing quote. */
  #unescapePiece(out: ByteWriter): boolean {
    const stop = Math.min(this.#end, this.position + PIECE_BYTES);
    this.position = unescapeInto(out, this.#bytes, this.position, stop, this.#end);
    this.#checkSize(out.length);
    const code = this.#at(this.position);
    if (code === QUOTE) this.position++;
    else if (code < 0x20) throw this.#expected('a closing quote, or an escape in place of a control character');
    else if (this.position < stop) throw this.#badEscape();
    return code === QUOTE;
  }

  #badEscape(): Refusal {
    const unit = codeUnitAt(this.#bytes, this.position, this.#end);
    if (unit >= 0) {
      this.position += 6;
      const hasOther = unit < 0xdc00 && this.#at(this.position) === BACKSLASH && this.#at(this.position + 1) === 0x75;
      if (!hasOther || codeUnitAt(this.#bytes, this.position, this.#end) >= 0) {
        return invalidValue(`\\u${unit.toString(16)} is a lone surrogate; text must be valid Unicode.`);
      }
    }
    if (this.#at(++this.position) !== 0x75) return this.#expected('an escape such as \\n or \\u00e9');
    do this.position++;
    while (this.position < this.#end && HEX_DIGITS[this.#bytes[this.position]] >= 0);
    return this.#expected('a hexadecimal digit');
  }

  #expected(what: string): Refusal {
    const at = this.position;
    const found = at < this.#end ? quote(decodeUtf8(this.#bytes, at, Math.min(this.#end, at + 20))) : 'the end';
    const isNonFinite = this.#rows?.isLenient === false && /^"(?:NaN|Infinity)/.test(found);
    const advice = isNonFinite ? ' Add lenient=true to read it as a number.' : '';
    return invalidRequest(
      `The JSON is malformed at byte ${at - this.#origin}: expected ${what}, found ${found}.${advice}`,
    );
  }
}
