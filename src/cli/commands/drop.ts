import { createInterface } from 'node:readline';
import { Client } from '../../client/client.ts';
import { RanklineError } from '../../client/error.ts';
import { type Command, Failure, ONE, parseCommandLine, SWITCH, UsageError } from '../command.ts';
import { printOutcome, rowCount } from '../output.ts';
import { checkDatasetName, clientOptions, URL_HELP, versionOf, writeFailureOf } from '../remote.ts';

const FLAGS = { yes: SWITCH, 'if-exists': SWITCH, 'if-version': ONE, url: ONE } as const;

/** The line typed, or null if the input ends first. */
async function ask(question: string): Promise<string | null> {
  process.stderr.write(question);
  const lines = createInterface({ input: process.stdin, terminal: false });
  const { value = null } = await lines[Symbol.asyncIterator]().next();
  lines.close();
  return value;
}

export const drop: Command = {
  summary: 'Delete a dataset and all its rows',
  help: `Usage: rankline drop NAME [flags]

Deletes the dataset, which cannot be undone. It shows the server and the number of rows, and asks for the name again.

  --yes            Do not ask. Needed where there is no terminal.
  --if-exists      It is no failure if there is no such dataset
  --if-version N   Only if the dataset is still at this version
  --url URL        ${URL_HELP}

RANKLINE_TOKEN holds a write token, if the server asks for one.

Example:
  rankline drop quotes`,

  async run(args): Promise<number> {
    const { flags, positionals } = parseCommandLine(args, FLAGS, ['NAME']);
    const [name] = positionals;
    checkDatasetName(name);
    const ifVersion = versionOf(flags['if-version']);
    if (!flags.yes && !(process.stdin.isTTY && process.stderr.isTTY)) {
      throw new UsageError('There is no terminal to ask on; add --yes to drop the dataset without asking.');
    }
    const options = clientOptions(flags.url);
    const dataset = new Client(options).dataset(name);
    let isSent = false;
    try {
      const { count } = await dataset.describe();
      if (!flags.yes) {
        const question = `This deletes ${name} and its ${rowCount(count)} from ${options.url}, for good.\nType its name to go on: `;
        if ((await ask(question))?.trim() !== name) throw new Failure('That is not its name; nothing was dropped.');
      }
      isSent = true;
      await dataset.drop({ ifVersion });
    } catch (error) {
      if (flags['if-exists'] && error instanceof RanklineError && error.code === 'dataset_not_found') {
        await printOutcome(`${name}: there is no such dataset.\n`);
        return 0;
      }
      throw isSent ? writeFailureOf(error, 'It may have been dropped; check with rankline list.') : error;
    }
    await printOutcome(`${name}: dropped.\n`);
    return 0;
  },
};
