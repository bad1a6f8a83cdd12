import { formatBytes } from '../../base/limits.ts';
import type { Description } from '../../client/answers.ts';
import { Client } from '../../client/client.ts';
import { type Command, parseCommandLine } from '../command.ts';
import { grouped, orderList, print, textTable } from '../output.ts';
import { clientOptions, URL_HELP } from '../remote.ts';

const USUAL = ['NAME', 'ROWS', 'VERSION', 'MEMORY', 'SORT BY', 'UNIQUE BY'];
/** Shown only if some dataset has a value. */
const OPTIONAL = ['ORDERS', 'KEEP KEYS'];

function tableOf(datasets: readonly Description[]): string {
  const rows = datasets.map(({ name, count, version, memoryBytes, sortBy, uniqueBy, orders, keepKeys }) => [
    name,
    grouped(count),
    String(version),
    formatBytes(memoryBytes),
    sortBy.join(', '),
    uniqueBy?.join(', ') ?? '',
    orderList(orders).join('; '),
    keepKeys === undefined ? '' : grouped(keepKeys),
  ]);
  const isShown = (_: string, at: number): boolean => at < USUAL.length || rows.some((cells) => cells[at] !== '');
  return textTable(
    [[...USUAL, ...OPTIONAL], ...rows].map((cells) => cells.filter(isShown)),
    [1, 2, 3],
  );
}

export const list: Command = {
  summary: 'List the datasets',
  help: `Usage: rankline list [flags]

  --json      Print the full descriptions, columns included, as a JSON array
  --url URL   ${URL_HELP}

RANKLINE_TOKEN holds a token, if the server asks for one.

Example:
  rankline list --json | jq -r '.[].name'`,

  async run(args): Promise<number> {
    const { flags } = parseCommandLine(args, { json: { type: 'boolean' }, url: { type: 'string' } });
    const datasets = await new Client(clientOptions(flags.url)).list();
    if (flags.json) await print([`${JSON.stringify(datasets)}\n`]);
    else if (datasets.length > 0) await print([tableOf(datasets)]);
    else console.error('There are no datasets yet; rankline load makes one from a file.');
    return 0;
  },
};
