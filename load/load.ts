import { parseArgs } from 'node:util';
import { agree } from './support/agree.ts';
import { runAutocannon } from './support/autocannon.ts';
import { compact, hardware, markdownTable, percentile, rounded } from './support/figures.ts';
import { checkNames, runTool, wholeFlag } from './support/flags.ts';
import {
  checkLagged,
  inserts,
  PAIRS_PATH,
  type PairRow,
  ranges,
  searches,
  shifts,
  type Workload,
} from './support/pair-calls.ts';
import { keyOfRow, loadPairs, probeCode, probeKey, SortedCodes } from './support/pairs.ts';
import { startRankline } from './support/rankline.ts';
import { Scope } from './support/scope.ts';

/** A prime, so that the samples do not keep step with the turns of the mix. */
const CHECK_EVERY = 47;
const WARM_UP_SECONDS = 1;

const SCENARIOS: Record<string, (model: SortedCodes) => Workload> = {
  search: searches,
  range: ranges,
  shift: shifts,
  insert: (model) => inserts(model.codes.length),
  mix,
};

const USAGE = `Usage: npm run load -- [scenario...] [flags]

Starts a server for each scenario, drives it through autocannon, and checks one answer in ${CHECK_EVERY}.
Scenarios: ${Object.keys(SCENARIOS).join(', ')} (all by default). The mix is 50% search, 20% range, 20% shift, 10% insert.

  --rows N          Rows in the dataset (1000000)
  --seconds N       Length of each scenario (5)
  --connections N   Open connections (64)
  --memory          Keep nothing on disk`;

/** With inserts under way, a read is held to what is true at every version. */
function mix(model: SortedCodes): Workload {
  const { length } = model.codes;
  const search: Workload = {
    ...searches(model),
    check(index, answer): void {
      const before = model.bounds(probeCode(index, length));
      const moved = (answer.lower as number) - before.lower;
      const holds = moved >= 0 && moved < (answer.version as number) && (answer.found === true || !before.found);
      agree(`Whether search ${index}, ${JSON.stringify(answer)}, allows for the first rows`, holds, true);
    },
  };
  const checkPage = (index: number, answer: Record<string, unknown>): void => {
    const rows = answer.rows as PairRow[];
    const keys = rows.map((row) => keyOfRow(row.value)).filter((key) => key >= probeKey(index, length));
    agree(
      `Page ${index}`,
      rows.map((row) => row.key),
      keys.sort((a, b) => a - b),
    );
    const firstKeys = rows.filter((row) => row.value < length).map((row) => row.key);
    agree(`Page ${index}`, firstKeys, model.keysFrom(probeCode(index, length), firstKeys.length));
  };
  const range: Workload = { ...ranges(model), check: checkPage };
  const shift: Workload = {
    ...shifts(model),
    check(index, answer): void {
      checkPage(index, answer);
      checkLagged(`Shift ${index}`, answer.rows as PairRow[]);
    },
  };
  const turns = [search, range, search, shift, search, range, shift, search, inserts(length), search];
  return {
    callAt: (index) => turns[index % turns.length].callAt(index),
    check: (index, answer) => turns[index % turns.length].check(index, answer),
  };
}

await runTool(async () => {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      rows: { type: 'string', default: '1000000' },
      seconds: { type: 'string', default: '5' },
      connections: { type: 'string', default: '64' },
      memory: { type: 'boolean', default: false },
      help: { type: 'boolean', default: false },
    },
  });
  if (values.help) return console.log(USAGE);
  checkNames(positionals, Object.keys(SCENARIOS));
  const model = new SortedCodes(wholeFlag('rows', values.rows, 100_000_000));
  const seconds = wholeFlag('seconds', values.seconds, 600);
  const connections = wholeFlag('connections', values.connections, 1000);
  const count = model.codes.length;

  const measure = async (scope: Scope, workload: Workload): Promise<string[]> => {
    const { client } = await startRankline(scope, { inMemory: values.memory });
    await loadPairs(client, 'pairs', count);
    const drive = { url: client.url, connections, callAt: workload.callAt };
    await runAutocannon({ ...drive, seconds: WARM_UP_SECONDS });
    // The measured run sends the same inserts as the warm-up, so it needs the first rows back.
    if ((await client.json('GET', PAIRS_PATH)).count !== count) {
      await client.send('DELETE', PAIRS_PATH);
      await loadPairs(client, 'pairs', count);
    }
    let [answered, checked] = [0, 0];
    const onAnswer = (index: number, body: string): void => {
      if (answered++ % CHECK_EVERY !== 0) return;
      workload.check(index, JSON.parse(body));
      checked++;
    };
    const { perSecond, latenciesMs } = await runAutocannon({ ...drive, seconds, onAnswer });
    const latencies = [0.5, 0.9, 0.99, 0.999, 1].map((share) => percentile(latenciesMs, share));
    return [...[perSecond, ...latencies].map(rounded), String(checked)];
  };

  const lines: string[][] = [];
  for (const name of positionals.length > 0 ? positionals : Object.keys(SCENARIOS)) {
    console.error(`${name}...`);
    lines.push([name, ...(await Scope.run((scope) => measure(scope, SCENARIOS[name](model))))]);
  }
  const storage = values.memory ? 'in memory' : 'durable';
  console.log(`${compact(count)} rows, ${storage}, ${connections} connections, ${seconds} s each. ${hardware()}.\n`);
  const header = ['Scenario', 'Requests/s', 'p50 ms', 'p90 ms', 'p99 ms', 'p99.9 ms', 'Max ms', 'Answers checked'];
  console.log(markdownTable(header, lines));
});
