import { datasetPath, Transport } from '../../client/transport.ts';
import { type Command, MANY, ONE, parseCommandLine, SWITCH, UsageError } from '../command.ts';
import { print } from '../output.ts';
import { Progress } from '../progress.ts';
import { checkDatasetName, choiceOf, clientOptions, EPOCHS, failureOf, namesOf, URL_HELP } from '../remote.ts';

const FLAGS = {
  format: ONE,
  select: MANY,
  order: ONE,
  key: MANY,
  on: ONE,
  gt: ONE,
  gte: ONE,
  lt: ONE,
  lte: ONE,
  'starts-with': ONE,
  start: ONE,
  end: ONE,
  head: ONE,
  tail: ONE,
  where: MANY,
  epoch: ONE,
  'no-escape-formulas': SWITCH,
  url: ONE,
} as const;

async function printAsParquet(arrow: AsyncIterable<Uint8Array>): Promise<void> {
  const { printParquet } = await import('../parquet/print-parquet.ts');
  const progress = new Progress(process.stderr, null, 'rows');
  await print(printParquet(arrow, (rows, total) => progress.showWritten(rows, total))).finally(() => progress.end());
}

export const exportRows: Command = {
  summary: "Write a dataset's rows to standard output",
  help: `Usage: rankline export NAME [flags]

Writes the rows in order, all from one version of the dataset.

  --format FORMAT        ndjson (the default), csv, arrow or parquet
  --select COLUMNS       The columns to write, as a,b (all)
  --order NAME           One of the dataset's named orders; the flags below then go by its columns
  --key VALUE            Only rows whose first sort column has this value; repeat it for the next
  --gt, --gte VALUE      Only rows whose next sort column is greater than this, or also equal
  --lt, --lte VALUE      Only rows whose next sort column is less than this, or also equal
  --starts-with TEXT     Only rows whose next sort column starts with this
  --on COLUMN            The sort column that those five apply to, in each group of the ones before it
  --start, --end N       Only rows from, or before, this position
  --head, --tail N       Only the first, or last, N rows of each such group; -N is all but the last, or first, N
  --where TEST           Only rows that pass column:test:value, on any column; repeat it for more, or for a list.
                         The tests are eq, ne, in, notIn, gt, gte, lt, lte, startsWith and isNull
  --epoch UNIT           s, ms, us or ns: timestamps are numbers from 1970, in the flags above too
  --no-escape-formulas   CSV: do not put ' before text that a spreadsheet would run
  --url URL              ${URL_HELP}

RANKLINE_TOKEN holds a token, if the server asks for one.

Example:
  rankline export quotes --key ACME --gte 2024-03-01 --format csv > acme.csv
  rankline export quotes --on time --tail 1
  rankline export quotes --where size:gte:1000 --where venue:in:XNYS --where venue:in:ARCX
  rankline export scores --order byCountry --on score --head 10
  rankline export quotes --format parquet > quotes.parquet`,

  async run(args): Promise<number> {
    const { flags, positionals } = parseCommandLine(args, FLAGS, ['NAME']);
    const { url, 'starts-with': startsWith, 'no-escape-formulas': isVerbatim, ...selection } = flags;
    checkDatasetName(positionals[0]);
    const format = choiceOf('format', flags.format, ['ndjson', 'csv', 'arrow', 'parquet']);
    if ((format === 'arrow' || format === 'parquet') && process.stdout.isTTY) {
      const name = format === 'arrow' ? 'Arrow' : 'Parquet';
      throw new UsageError(`${name} is binary; send it to a file with > or to a program with |.`);
    }
    for (const name of ['start', 'end'] as const) {
      if (!/^\d+$/.test(flags[name] ?? '0')) throw new UsageError(`--${name} takes a position, from 0.`);
    }
    for (const name of ['head', 'tail'] as const) {
      if (!/^-?\d+$/.test(flags[name] ?? '0')) throw new UsageError(`--${name} takes a number of rows, as 10 or -10.`);
    }
    if (flags.head !== undefined && flags.tail !== undefined) throw new UsageError('Give --head or --tail, not both.');
    // In a query string text may spell a value of any type, which is all that a command line has.
    const query = {
      ...selection,
      format: format === 'parquet' ? 'arrow' : format,
      select: namesOf(flags.select),
      startsWith,
      epoch: choiceOf('epoch', flags.epoch, EPOCHS),
      escapeFormulas: isVerbatim ? false : undefined,
    };
    const call = { method: 'GET', path: `${datasetPath(positionals[0])}/export`, query };
    const { body } = await new Transport(clientOptions(url)).download(call);
    await (format === 'parquet' ? printAsParquet(body) : print(body)).catch((error: unknown) => {
      throw failureOf(error, 'The output is incomplete; export again.');
    });
    return 0;
  },
};
