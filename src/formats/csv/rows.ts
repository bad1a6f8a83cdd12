import { invalidValue, quote, Refusal } from '../../base/errors.ts';
import type { Limits } from '../../base/limits.ts';
import { pace } from '../../base/pace.ts';
import { inSlices, type Steps, WORK_PER_STEP } from '../../base/steps.ts';
import type { TextFile } from '../text/text-file.ts';
import { explainNote, shortHeaderAdvice } from './causes.ts';
import { madeName } from './header.ts';
import type { Layout } from './layout.ts';
import { CsvScanner } from './scanner.ts';

export interface RowVisitor {
  /** The record has a cell for each of the layout's names, of which these are `[from, to)`. */
  visit(record: CsvScanner, row: number, from: number, to: number): void;
}

/** One pass over the rows below the header, which skips blank ones and refuses those of another width. */
export class RowPass {
  rows = 0;
  /** Skipped rows with as many cells as the header, and those among them that have spaces or quotes. */
  fullBlankRows = 0;
  spacedBlankRows = 0;
  readonly #scanner: CsvScanner;
  readonly #layout: Layout;
  readonly #visitor: RowVisitor;
  readonly #keepsBlankRows: boolean;
  readonly #quotesEverything: boolean;
  /** A trailing separator is on every row or on none: on one row, it may be a stray that has shifted the cells. */
  #cellsInRow = 0;
  #firstRowLine = 0;
  /** Whether the row that was refused is more like a note than like data. */
  #isNote = false;

  constructor(layout: Layout, limits: Limits, visitor: RowVisitor, keepsBlankRows = false) {
    const { delimiter, header } = layout;
    this.#scanner = new CsvScanner(delimiter, limits, layout.firstLine);
    this.#layout = layout;
    this.#visitor = visitor;
    this.#keepsBlankRows = keepsBlankRows;
    this.#quotesEverything = header.cells.length > 1 && header.quoted.every(Boolean);
  }

  get hasBareLineEnds(): boolean {
    return this.#scanner.hasBareLineEnds;
  }

  /** Whether every row has a blank cell that the header has no place for. */
  get hasSurplusCell(): boolean {
    return !this.#layout.isNamed && this.#cellsInRow === this.#layout.header.cells.length + 1;
  }

  async run(text: TextFile): Promise<this> {
    try {
      for await (const piece of text.pieces()) {
        this.#scanner.feed(piece);
        while (!this.#visitRecords()) await pace(this.#visitLongRecord());
      }
      this.#scanner.finish();
      while (!this.#visitRecords()) await pace(this.#visitLongRecord());
      return this;
    } catch (error) {
      throw this.#isNote ? await explainNote(error as Refusal, text, this.#scanner.line, this.rows) : error;
    }
  }

  /** False when it has stopped at a long record, which is yet to be visited. */
  #visitRecords(): boolean {
    const record = this.#scanner;
    const visitor = this.#visitor;
    const headerLine = this.#layout.header.line;
    const width = this.#layout.names.length;
    let isScanning = true;
    try {
      for (; record.next(); isScanning = true) {
        isScanning = false;
        if (record.line === headerLine) continue;
        if (record.isLong) return false;
        if (record.isBlank(this.#quotesEverything) && this.#skipsBlank(record)) continue;
        if (record.count !== this.#cellsInRow || record.count !== width) this.#checkWidth(record);
        visitor.visit(record, this.rows, 0, width);
        this.rows++;
      }
      return true;
    } catch (error) {
      throw this.#placed(error, isScanning);
    }
  }

  *#visitLongRecord(): Steps {
    const record = this.#scanner;
    try {
      if ((yield* record.isBlankInSteps(this.#quotesEverything)) && this.#skipsBlank(record)) return;
      this.#checkWidth(record);
      yield* inSlices(0, this.#layout.names.length, WORK_PER_STEP, (from, to) =>
        this.#visitor.visit(record, this.rows, from, to),
      );
      this.rows++;
    } catch (error) {
      throw this.#placed(error, false);
    }
  }

  #placed(error: unknown, isScanning: boolean): unknown {
    if (!(error instanceof Refusal) || error.code === 'out_of_space') return error;
    const record = this.#scanner;
    this.#isNote = !isScanning && error.code === 'invalid_value' && this.#looksLikeNote(record, error.place.column);
    const column = isScanning ? this.#layout.names[record.faultyCell] : null;
    return error.at({ line: record.line, row: this.rows, ...(typeof column === 'string' && { column }) });
  }

  #looksLikeNote(record: CsvScanner, faultyColumn: string | undefined): boolean {
    const { names, isNamed } = this.#layout;
    if (record.count < names.length) return !isNamed || this.rows > 0;
    const cell = names.indexOf(faultyColumn ?? '');
    return cell >= 0 && !/\d/.test(record.excerpt(cell));
  }

  #skipsBlank({ count, starts, ends, quoted }: CsvScanner): boolean {
    if (count !== this.#layout.names.length) return true;
    this.fullBlankRows++;
    if (ends[count - 1] - starts[0] >= count || quoted[0] === 1) this.spacedBlankRows++;
    return !this.#keepsBlankRows;
  }

  #checkWidth(record: CsvScanner): void {
    const { names, header } = this.#layout;
    const { count, line } = record;
    if (count < names.length) this.#refuseWidth(count, line, this.rows);
    for (let cell = names.length; cell < count; cell++) {
      if (record.isBlankCell(cell)) continue;
      if (count > header.cells.length) this.#refuseWidth(count, line, this.rows);
      throw unnamedValue(record, cell);
    }
    if (this.rows === 0) {
      this.#cellsInRow = count;
      this.#firstRowLine = line;
    }
    if (count === this.#cellsInRow) return;
    if (count === header.cells.length) this.#refuseWidth(this.#cellsInRow, this.#firstRowLine, 0);
    this.#refuseWidth(count, line, this.rows);
  }

  #refuseWidth(count: number, line: number, row: number): never {
    const { header, delimiter, isDelimiterAssumed, isNamed, isHeaderShort } = this.#layout;
    const cells = count === 1 ? '1 cell' : `${count} cells`;
    const names = isNamed ? 'the request names' : `the header on line ${header.line} has`;
    const fault = `Line ${line} has ${cells}, but ${names} ${header.cells.length}.`;
    const shortHeader = `If the header lacks its first name, as R writes it, ${shortHeaderAdvice(this.#layout)}`;
    if (isDelimiterAssumed) {
      const detail = `${fault} If ${quote(delimiter)} is part of the value, send another delimiter, such as "|".`;
      throw new Refusal('ambiguous_input', isHeaderShort ? `${detail} ${shortHeader}` : detail, { line, row });
    }
    if (isHeaderShort && count === header.cells.length + 1)
      throw invalidValue(`${fault} ${shortHeader}`, { line, row });
    if (isNamed && row === 0) {
      throw invalidValue(`${fault} Give columns for each cell, and omit for those that are not wanted.`, { line, row });
    }
    const advice = count > header.cells.length ? ` Put quotes around a value that has ${quote(delimiter)} in it.` : '';
    throw invalidValue(fault + advice, { line, row });
  }
}

export function unnamedValue(record: CsvScanner, cell: number): Refusal {
  const value = quote(record.excerpt(cell));
  const fault = `Line ${record.line} has ${value} in cell ${cell + 1}, for which the header has no name.`;
  const naming = 'To keep it, give the line of the header as headerRow, and columns for each cell.';
  return invalidValue(`${fault} Add omit=${madeName(cell)} to leave that column out. ${naming}`);
}
