import { invalidValue } from '../../base/errors.ts';
import { type ColumnType, Fit } from '../../types/column-type.ts';
import { misfit } from '../../types/misfit.ts';
import type { ColumnBuilder } from '../column-builder.ts';
import { NUMBER_TYPES } from '../type-survey.ts';
import { respelledTypes } from './column-survey.ts';
import { readingPhrase } from './readings.ts';
import { lastNumber, type Reading, type Respell, respellDate, respelled, respellNumber } from './respell.ts';
import type { CsvScanner } from './scanner.ts';
import { BOOL_WORDS, FLOAT_WORDS, isDigit, NULL_WORDS, trimmedEnd, trimmedStart, wordOf } from './words.ts';

/** Thrown at a cell that cannot be read before the whole file has been surveyed. */
export class NeedsSurvey extends Error {}

/** Stores the cells of one column. */
export class CellReader {
  readonly #builder: ColumnBuilder;
  readonly #type: ColumnType;
  readonly #isText: boolean;
  readonly #types: number;
  readonly #respell: Respell | null;
  readonly #reading: Reading | null;
  readonly #dropsSpace: boolean;
  /** Whether a cell is first tried as it stands. It may be, while that cannot change what it means. */
  #triesPlain: boolean;

  constructor(builder: ColumnBuilder, reading: Reading | null, dropsSpace: boolean) {
    const { type } = builder.column;
    this.#builder = builder;
    this.#type = type;
    this.#isText = type.family === 'text';
    this.#types = respelledTypes(type);
    this.#respell = this.#types === 0 ? null : this.#types === NUMBER_TYPES ? respellNumber : respellDate;
    this.#reading = reading;
    this.#dropsSpace = dropsSpace;
    this.#triesPlain = type.storage.kind === 'fixed' && !(this.#types === NUMBER_TYPES && reading === 1);
  }

  read(record: CsvScanner, cell: number): void {
    const { bytes } = record;
    const end = record.ends[cell];
    let start = record.starts[cell];
    if (this.#isText) {
      const isBare = record.quoted[cell] === 0;
      if (this.#dropsSpace && isBare && start < end) start++;
      if (start === end && isBare) this.#builder.addNull();
      else this.#builder.parse(bytes, start, end);
    } else if (start === end) this.#builder.addNull();
    else if (!this.#triesPlain || this.#store(bytes, start, end) !== Fit.exact) this.#readSpelled(record, cell);
  }

  #store(bytes: Uint8Array, start: number, end: number): Fit {
    const builder = this.#builder;
    const row = builder.claim(1);
    const fit = this.#type.parse(bytes, start, end, builder.vector, row);
    if (fit !== Fit.exact) builder.length = row;
    return fit;
  }

  #readSpelled(record: CsvScanner, cell: number): void {
    const { bytes } = record;
    const start = trimmedStart(bytes, record.starts[cell], record.ends[cell]);
    const end = trimmedEnd(bytes, start, record.ends[cell]);
    const { family } = this.#type;
    const word = start < end && isDigit(bytes[end - 1]) && family !== 'bool' ? null : wordOf(bytes, start, end);
    if (word !== null && NULL_WORDS.has(word)) {
      this.#builder.addNull();
      return;
    }
    if (family === 'json') {
      this.#builder.parse(bytes, start, end);
      return;
    }
    const meaning = word === null ? undefined : (family === 'bool' ? BOOL_WORDS : FLOAT_WORDS).get(word);
    const fit =
      meaning === undefined
        ? this.#storeRespelled(bytes, start, end)
        : this.#store(respelled, 0, respelled.write(meaning, 'latin1'));
    if (fit !== Fit.exact) this.#refuse(record, cell, fit, start, end);
  }

  #storeRespelled(bytes: Uint8Array, start: number, end: number): Fit {
    if (this.#respell === null) return this.#store(bytes, start, end);
    if (this.#reading === null && this.#needsSurvey(this.#respell, bytes, start, end)) throw new NeedsSurvey();
    const length = this.#respell(bytes, start, end, this.#reading ?? 0);
    if (length === 0) return this.#types === NUMBER_TYPES ? Fit.invalid : this.#store(bytes, start, end);
    // A failed try costs a number more than respelling does, and gives the same value when it succeeds.
    if (this.#types === NUMBER_TYPES && this.#reading !== null) this.#triesPlain = false;
    return this.#store(respelled, 0, length);
  }

  #needsSurvey(respell: Respell, bytes: Uint8Array, start: number, end: number): boolean {
    const isMarked = (reading: Reading): boolean => respell(bytes, start, end, reading) > 0 && lastNumber.isGrouped;
    if (respell(bytes, start, end, 0) === 0) return respell(bytes, start, end, 1) > 0;
    return this.#types !== NUMBER_TYPES || isMarked(0) || isMarked(1);
  }

  #refuse(record: CsvScanner, cell: number, fit: Fit, start: number, end: number): never {
    const refusal = misfit(this.#builder.column, record.excerpt(cell), fit);
    const reading = this.#reading;
    if (reading === null || !this.#respell?.(record.bytes, start, end, reading === 0 ? 1 : 0)) throw refusal;
    throw invalidValue(`${refusal.message} The column is read ${readingPhrase(this.#types, reading)}.`, refusal.place);
  }
}
