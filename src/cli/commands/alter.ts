import type { Description } from '../../client/answers.ts';
import { Client } from '../../client/client.ts';
import { datasetPath, Transport } from '../../client/transport.ts';
import { ALTERATION_FLAGS, alterationOf } from '../alteration.ts';
import { type Command, ONE, parseCommandLine } from '../command.ts';
import { columnTable, printOutcome, rowCount } from '../output.ts';
import { checkDatasetName, choiceOf, clientOptions, EPOCHS, URL_HELP, versionOf, writeFailureOf } from '../remote.ts';

const FLAGS = { ...ALTERATION_FLAGS, epoch: ONE, 'if-version': ONE, url: ONE } as const;
/** Every row may have to be converted and sorted again. */
const TIMEOUT_MS = 30 * 60_000;

export const alter: Command = {
  summary: "Change a dataset's columns, orders or id",
  help: `Usage: rankline alter NAME [flags]

Changes the definition in one write, while reads go on. If a value does not fit, nothing changes.
The steps are taken in this order, so the later ones use the new names. Repeat a flag for more columns.

  --rename OLD:NEW          Rename a column
  --drop-column COLUMNS     Delete columns and their values, as a,b
  --type COLUMN:TYPE        Convert a column
  --nullable COLUMNS        Allow null
  --not-null COLUMNS        Refuse null
  --add-column COLUMN:TYPE  Add a column, which is nullable unless --not-null names it
  --default COLUMN:VALUE    What the rows that are there get in an added column (null)
  --sort-by COLUMNS         The new order; -a is descending
  --unique-by COLUMNS       The columns that identify a row; they stop being nullable
  --no-unique-by            Rows no longer have an id
  --add-order NAME:COLUMNS  Keep the rows in this order too, as byCountry:country,-score; replaces one of that name
  --drop-order NAMES        Remove named orders, as a,b
  --keep-keys N             Remember this many idempotency keys, 10000 to 5000000
  --no-keep-keys            Remember the usual 10000

  --epoch UNIT              s, ms, us or ns: what numbers count from 1970, to or from a timestamp
  --if-version N            Only if the dataset is still at this version
  --url URL                 ${URL_HELP}

RANKLINE_TOKEN holds a write token, if the server asks for one.

Example:
  rankline alter quotes --rename px:price --type price:float64 --add-column venue:category --default venue:XNYS`,

  async run(args): Promise<number> {
    const { flags, positionals } = parseCommandLine(args, FLAGS, ['NAME']);
    const [name] = positionals;
    checkDatasetName(name);
    const call = {
      method: 'PATCH',
      path: datasetPath(name),
      query: { epoch: choiceOf('epoch', flags.epoch, EPOCHS) },
      headers: { 'content-type': 'application/json' },
      body: alterationOf(flags),
      ifVersion: versionOf(flags['if-version']),
      timeoutMs: TIMEOUT_MS,
    };
    const options = clientOptions(flags.url);
    // So that a wrong address is not reported as a write in doubt.
    await new Client(options).dataset(name).describe();
    const changed = await new Transport(options).write<Description>(call).catch((error: unknown) => {
      throw writeFailureOf(error, 'It may have been changed; check with rankline list --json before you try again.');
    });
    await printOutcome(
      `${name}: changed, with ${rowCount(changed.count)}; version ${changed.version}.\n${columnTable(changed)}`,
    );
    return 0;
  },
};
