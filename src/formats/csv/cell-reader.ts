import type { ColumnBuilder } from '../column-builder.ts';
import type { SpellingRules } from '../spellings/rules.ts';
import type { Reading } from '../spellings/spelling.ts';
import { ValueReader } from '../spellings/value-reader.ts';
import { trimmedEnd, trimmedStart } from '../spellings/words.ts';
import type { CsvScanner } from './scanner.ts';

/** Stores the cells of one column. */
export class CellReader {
  readonly values: ValueReader;
  readonly #builder: ColumnBuilder;
  readonly #rules: SpellingRules;
  readonly #isText: boolean;
  readonly #isJson: boolean;
  readonly #dropsSpace: boolean;

  constructor(builder: ColumnBuilder, rules: SpellingRules, reading: Reading | null, dropsSpace: boolean) {
    const { family } = builder.column.type;
    this.values = new ValueReader(builder.column, rules, reading);
    this.#builder = builder;
    this.#rules = rules;
    this.#isText = family === 'text';
    this.#isJson = family === 'json';
    this.#dropsSpace = dropsSpace;
  }

  read(record: CsvScanner, cell: number): void {
    const builder = this.#builder;
    const { bytes } = record;
    const end = record.ends[cell];
    let start = record.starts[cell];
    if (this.#isText) {
      const isBare = record.quoted[cell] === 0;
      if (this.#dropsSpace && isBare && start < end) start++;
      const rules = this.#rules;
      if (isBare && (start === end || (rules.hasNamedNulls && rules.isNamedNull(bytes, start, end)))) builder.addNull();
      else builder.parse(bytes, start, end);
    } else if (start === end) builder.addNull();
    else if (!this.#isJson) {
      const row = builder.claim(1);
      const { vector } = builder;
      const decimals = record.decimals[cell];
      if (decimals >= 0 && this.values.readDigits(record.digits[cell], decimals, end - start, vector, row)) return;
      this.values.read(bytes, start, end, vector, row);
    } else if (this.values.isMissing(bytes, start, end)) builder.addNull();
    else {
      start = trimmedStart(bytes, start, end);
      builder.parse(bytes, start, trimmedEnd(bytes, start, end));
    }
  }
}
