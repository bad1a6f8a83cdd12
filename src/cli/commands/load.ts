import type { Description, Inserted } from '../../client/answers.ts';
import { Client } from '../../client/client.ts';
import type { Dataset } from '../../client/dataset.ts';
import { RanklineError } from '../../client/error.ts';
import type { LoadOptions } from '../../client/queries.ts';
import { type Command, Failure, type Flags, MANY, ONE, parseCommandLine, SWITCH } from '../command.ts';
import { CONFLICT_FLAGS, CONFLICT_HELP, conflictOptions } from '../conflict-flags.ts';
import { FORMATS, formatOf, isGzip, mayWrapRows } from '../file-format.ts';
import { inFlagTerms } from '../flag-terms.ts';
import { type Body, InputFile } from '../input-file.ts';
import { columnTable, grouped, print, rowCount } from '../output.ts';
import { Progress } from '../progress.ts';
import { READING_FLAGS, READING_HELP, readingOptions } from '../reading-flags.ts';
import {
  checkDatasetName,
  choiceOf,
  clientOptions,
  failureOf,
  isRefusal,
  namesOf,
  splitType,
  URL_HELP,
} from '../remote.ts';

const FLAGS = {
  'sort-by': MANY,
  'unique-by': MANY,
  type: MANY,
  replace: SWITCH,
  format: ONE,
  ...CONFLICT_FLAGS,
  ...READING_FLAGS,
  url: ONE,
} as const;

const help = `Usage: rankline load NAME FILE [--sort-by COLUMNS] [flags]

Adds the rows of FILE, or of standard input if it is -, in one write: all of them or none.
FILE is CSV, TSV, JSON, NDJSON, Arrow or Parquet, gzipped or not.

  --sort-by COLUMNS      Creates the dataset if need be, in this order, as a,b; -a is descending
  --unique-by COLUMNS    The columns that identify a row
  --type COLUMN:TYPE     A type in place of the inferred one; repeat it for more
  --replace              Replace all rows in one step
  --format FORMAT        csv, tsv, json, ndjson, arrow or parquet (told from the name and the first bytes)
  --url URL              ${URL_HELP}

${CONFLICT_HELP}

${READING_HELP}

RANKLINE_TOKEN holds a write token, if the server asks for one.

Example:
  rankline load quotes quotes.csv --sort-by symbol,time --type 'price:decimal(10,2)'`;

function optionsOf(flags: Flags<typeof FLAGS>): Partial<LoadOptions> {
  for (const entry of flags.type ?? []) splitType('type', entry);
  return {
    sortBy: namesOf(flags['sort-by']),
    uniqueBy: namesOf(flags['unique-by']),
    type: flags.type as LoadOptions['type'],
    replace: flags.replace,
    ...conflictOptions(flags),
    ...readingOptions(flags),
    positions: false,
  };
}

/** Finds a wrong address, token or name before a large file is sent, or a pipe used up. Null for a new dataset. */
async function checkTarget(dataset: Dataset, mayCreate: boolean): Promise<Description | null> {
  try {
    return await dataset.describe();
  } catch (error) {
    if (!(error instanceof RanklineError && error.code === 'dataset_not_found')) throw error;
    if (!mayCreate) throw failureOf(error, 'Pass --sort-by COLUMN to create it.');
    return null;
  }
}

/** What to add to a refusal. */
type Advise = (refusal: RanklineError) => string | undefined;

async function send(dataset: Dataset, source: Body, options: LoadOptions, advise: Advise): Promise<Inserted> {
  const progress = new Progress(process.stderr, source.size, source.unit);
  let wasSentWhole = false;
  const open = (): ReadableStream<Uint8Array> =>
    source.stream((count, isAll) => {
      wasSentWhole ||= isAll;
      progress.show(count, isAll);
    });
  try {
    return await dataset.load(source.size === null ? open() : open, options);
  } catch (error) {
    const advice = 'The rows may have been written; check with rankline list before you load them again.';
    if (isRefusal(error)) throw source.failure ?? failureOf(error, advise(error));
    throw source.failure ?? failureOf(error, wasSentWhole ? advice : undefined);
  } finally {
    progress.end();
  }
}

function sendAsItIs(dataset: Dataset, source: InputFile, options: LoadOptions): Promise<Inserted> {
  return send(dataset, source, { ...options, gzip: isGzip(source.head) }, ({ status }) =>
    status === 400 && options.format === 'ndjson' && mayWrapRows(source.head)
      ? 'The file was read as one row. If a member holds the rows, name it with --path.'
      : undefined,
  );
}

async function sendParquet(
  dataset: Dataset,
  source: InputFile,
  options: Partial<LoadOptions>,
  existing: Description | null,
): Promise<Inserted> {
  // Only Parquet waits for its library to be compiled.
  const { ParquetInput } = await import('../parquet/parquet-input.ts');
  const input = new ParquetInput(source);
  const given = [options.type ?? []].flat();
  const typed = existing?.columns.map(({ name }) => name) ?? given.map((entry) => splitType('type', entry).name);
  try {
    await input.open({ omitted: [options.omit ?? []].flat(), typed });
    const restored = existing === null ? input.inSeconds.filter((name) => !typed.includes(name)) : [];
    const type = [...given, ...restored.map((name) => `${name}:timestamp(s)` as const)];
    return await send(dataset, input, { ...options, type, format: 'arrow' }, ({ code, column }) =>
      code === 'too_large' && column === undefined ? 'Parquet counts at its size once decoded.' : undefined,
    );
  } finally {
    await input.close();
  }
}

function summaryOf(name: string, { inserted, replaced, ignored, version }: Inserted): string {
  const others = `${replaced > 0 ? `, ${grouped(replaced)} replaced` : ''}${ignored > 0 ? `, ${grouped(ignored)} ignored` : ''}`;
  return `${name}: ${rowCount(inserted)} inserted${others}; version ${version}.\n`;
}

async function report(dataset: Dataset, answer: Inserted): Promise<void> {
  for (const warning of answer.warnings ?? []) console.error(`rankline: warning: ${inFlagTerms(warning)}`);
  // The rows are in. To fail from here on would invite loading them twice.
  try {
    await print([summaryOf(dataset.name, answer)]);
    await print([columnTable(await dataset.describe({ minVersion: answer.version }))]);
  } catch (error) {
    const failure = failureOf(error);
    if (!(failure instanceof Failure)) throw failure;
    console.error(`rankline: warning: The rows were written, but the columns cannot be shown. ${failure.message}`);
  }
}

async function run(args: readonly string[]): Promise<number> {
  const { flags, positionals } = parseCommandLine(args, FLAGS, ['NAME', 'FILE']);
  const [name, path] = positionals;
  checkDatasetName(name);
  const options = optionsOf(flags);
  const named = choiceOf('format', flags.format, FORMATS);
  const dataset = new Client(clientOptions(flags.url)).dataset(name);
  const source = new InputFile(path);
  try {
    await source.open();
    const existing = await checkTarget(dataset, options.sortBy !== undefined);
    const format = named ?? (options.path === undefined ? formatOf(path, source.head) : 'json');
    const sending =
      format === 'parquet'
        ? sendParquet(dataset, source, options, existing)
        : sendAsItIs(dataset, source, { ...options, format });
    await report(dataset, await sending);
    return 0;
  } finally {
    source.close();
  }
}

export const load: Command = { summary: 'Load a file into a dataset, creating it if need be', help, run };
