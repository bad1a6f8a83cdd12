import { quote, Refusal } from '../../base/errors.ts';
import { Definition } from '../../dataset/definition.ts';
import type { Batch } from '../../tree/leaves/chunk.ts';
import { printed } from '../../types/column-type.ts';
import { missingValue } from '../../types/misfit.ts';
import { batchOf } from '../column-builder.ts';
import { idleWarnings } from '../idle-hints.ts';
import { MEASURED_UPLOAD_BYTES, SizedColumns } from '../sized-columns.ts';
import { CSV_TEXT, SpellingRules } from '../spellings/rules.ts';
import { NeedsSurvey } from '../spellings/value-reader.ts';
import { TextFile } from '../text/text-file.ts';
import type { Creation, ReadContext, ReadRows, RowReader, Upload } from '../upload.ts';
import { trailingSeparatorWarning } from './causes.ts';
import { CellReader } from './cell-reader.ts';
import { isSorted, mayHideRows } from './exported.ts';
import { findLayout, type Layout } from './layout.ts';
import { type Plan, plainPlan, surveyedPlan } from './plan.ts';
import { RowPass, type RowVisitor, unnamedValue } from './rows.ts';
import type { CsvScanner } from './scanner.ts';

export const readCsvRows: RowReader = (upload, target, context) => readRows(upload, target, context, ',');
export const readTsvRows: RowReader = (upload, target, context) => readRows(upload, target, context, '\t');

const TOTAL = /^(?:grand )?totals?:?$/i;

/** A clean file for a known definition is read once. Any other is surveyed whole first, and then read by that plan. */
async function readRows(
  upload: Upload,
  target: Definition | Creation,
  context: ReadContext,
  usualDelimiter: string,
): Promise<ReadRows> {
  const rules = new SpellingRules(context.hints, CSV_TEXT);
  const text = await TextFile.openSpreadsheet(upload, context.reservation);
  await text.keepLines(context.hints);
  const layout = await findLayout(text, target, context, usualDelimiter);
  const table = new TableReader(text, layout, rules, context, target instanceof Definition);
  const isSmall = upload.size <= MEASURED_UPLOAD_BYTES;
  const plan =
    target instanceof Definition && isSmall ? plainPlan(text, layout, target, context.hints, upload.size) : null;
  try {
    if (plan !== null) return await table.read(plan);
  } catch (error) {
    if (!(error instanceof NeedsSurvey)) throw error;
  }
  return table.read(await surveyedPlan(text, layout, target, rules, context.limits));
}

class TableReader {
  readonly #text: TextFile;
  readonly #layout: Layout;
  readonly #rules: SpellingRules;
  readonly #context: ReadContext;
  readonly #isDefined: boolean;
  readonly #columns: SizedColumns;
  /** Those of the latest pass. */
  #readers: readonly (CellReader | null)[] = [];

  constructor(text: TextFile, layout: Layout, rules: SpellingRules, context: ReadContext, isDefined: boolean) {
    this.#text = text;
    this.#layout = layout;
    this.#rules = rules;
    this.#context = context;
    this.#isDefined = isDefined;
    this.#columns = new SizedColumns(context);
  }

  async read(plan: Plan): Promise<ReadRows> {
    const { definition } = plan;
    this.#rules.checkAgainst(definition);
    const warnings = [...this.#text.warnings, ...this.#layout.warnings, ...plan.warnings];
    let [rows, pass] = await this.#fill(plan, false);
    const mayBeExport = this.#isDefined && warnings.length === 0;
    if (mayBeExport && mayHideRows(this.#text, this.#layout, pass, definition) && (await isSorted(rows, definition))) {
      const whole = await this.#fillAsExport(plan);
      if (whole !== null)
        warnings.push(`Blank rows were kept, as the file is an export: ${pass.fullBlankRows} in all.`);
      rows = whole ?? (await this.#fill(plan, false))[0];
    }
    if (pass.hasSurplusCell) warnings.push(trailingSeparatorWarning(this.#layout));
    warnings.push(...this.#readers.flatMap((reader) => reader?.values.warnings ?? []));
    warnings.push(...idleWarnings(this.#context.hints, this.#layout.leftOut, rows.count));
    return { definition, rows, warnings: [...warnings, ...totalWarnings(rows, plan)] };
  }

  async #fillAsExport(plan: Plan): Promise<Batch | null> {
    try {
      const [rows] = await this.#fill(plan, true);
      return (await isSorted(rows, plan.definition)) ? rows : null;
    } catch (error) {
      if (error instanceof Refusal && error.code === 'invalid_value') return null;
      throw error;
    }
  }

  async #fill(
    { definition, names, readings, isSpaced, sizes }: Plan,
    keepsBlankRows: boolean,
  ): Promise<[Batch, RowPass]> {
    const absent = definition.columns.find((column) => !column.nullable && !names.includes(column.name));
    if (absent !== undefined)
      throw missingValue(absent).at({ row: 0, line: this.#layout.header.line || this.#layout.firstLine });
    const builders = this.#columns.builders(definition, sizes);
    this.#readers = names.map((name, cell) => {
      const column = name === null ? undefined : definition.find(name);
      return column
        ? new CellReader(builders[column.index], this.#rules, readings?.[cell] ?? null, isSpaced && cell > 0)
        : null;
    });
    const filler = new RowFiller(this.#readers, this.#layout.omitted);
    const pass = new RowPass(this.#layout, this.#context.limits, filler, keepsBlankRows);
    await pass.run(this.#text);
    return [batchOf(builders, pass.rows), pass];
  }
}

class RowFiller implements RowVisitor {
  readonly #readers: readonly (CellReader | null)[];
  readonly #omitted: readonly boolean[];

  constructor(readers: readonly (CellReader | null)[], omitted: readonly boolean[]) {
    this.#omitted = omitted;
    this.#readers = readers;
  }

  visit(record: CsvScanner, _row: number, from: number, to: number): void {
    const readers = this.#readers;
    for (let cell = from; cell < to; cell++) {
      const reader = readers[cell];
      if (reader !== null) reader.read(record, cell);
      else if (!this.#omitted[cell] && !record.isBlankCell(cell)) throw unnamedValue(record, cell);
    }
  }
}

/** A row of totals cannot be told from data, so it is loaded, and pointed out. */
function totalWarnings({ vectors, count }: Batch, { definition, names }: Plan): string[] {
  const column = definition.find(names.find((name) => name !== null) ?? '');
  if (count < 3 || column?.type.family !== 'text') return [];
  const [before, last] = [count - 2, count - 1].map((row) => printed(column.type, vectors[column.index], row));
  if (!TOTAL.test(last) || TOTAL.test(before)) return [];
  return [`The last row starts with ${quote(last)}, and was loaded like the others.`];
}
