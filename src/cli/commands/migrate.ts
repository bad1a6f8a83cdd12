import { Refusal } from '../../base/errors.ts';
import { Applier } from '../../storage/applier.ts';
import { DiskFolder } from '../../storage/file/disk-folder.ts';
import { inspect } from '../../storage/file/inspect.ts';
import { type ClusterOptions, DEFAULT_TUNING } from '../../storage/jetstream/options.ts';
import { Placement } from '../../storage/jetstream/placement.ts';
import { newCatalog } from '../../storage/new-catalog.ts';
import type { Capture } from '../../writes/catalog.ts';
import { clusterSettings, NATS_FLAGS } from '../cluster-settings.ts';
import { type Command, Failure, UsageError } from '../command.ts';
import { describeFlags, SettingsReader } from '../settings-reader.ts';

const FLAGS = {
  ...NATS_FLAGS,
  datasets: ['PATTERNS', 'The names to copy, such as quotes,log-*,!log-old (all)'],
} as const;

export const migrate: Command = {
  summary: "Copy a single node's data folder into a cluster",
  help: `Usage: rankline migrate DIR --nats URLS [flags]

Copies the datasets of a data folder that no server is using, with their versions, cursors and idempotency keys.
Each arrives whole or not at all. A name that the cluster has ever used is left as it is, and the exit code is 1.
DIR is never changed.

${describeFlags(FLAGS)}

Each flag is also a variable: --nats is RANKLINE_NATS.

Example:
  rankline migrate ./data --nats nats://127.0.0.1:4222`,

  async run(args): Promise<number> {
    const given = new SettingsReader(FLAGS, args, process.env, ['DIR']);
    const cluster = clusterSettings(given);
    if (cluster === null) throw new UsageError('--nats is missing.');
    const folder = new DiskFolder(given.positionals[0]);
    const { catalog, faults } = await inspect(folder);
    if (faults.length > 0) throw new Failure(`${folder.path} is damaged; rankline check says how.`);
    const placement = new Placement(cluster.datasets);
    const names = catalog.names().filter((name) => placement.holds(name));
    if (names.length === 0 && cluster.datasets !== undefined) {
      throw new Failure(`--datasets matches no name in ${folder.path}; rankline check lists its datasets.`);
    }
    let copied = 0;
    for (const name of names) {
      const capture = catalog.capture(name);
      try {
        console.log(`${name}: ${await copy(capture, cluster)}`);
        copied++;
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        if (error.code !== 'definition_conflict') throw new Failure(`Stopped at ${name}. ${error.message}`);
        console.log(`${name}: not copied. ${error.message}`);
      } finally {
        capture.release?.();
      }
    }
    console.log(`Copied ${copied} of ${names.length}.`);
    return copied === names.length ? 0 : 1;
  },
};

/** Joins the cluster as a node that holds this one name, and describes what that node then reads back. */
async function copy(capture: Capture, cluster: ClusterOptions): Promise<string> {
  const { JetStreamLog } = await import('../../storage/jetstream/jetstream-log.ts');
  const catalog = newCatalog();
  let trouble = '';
  const warn = (fields: { reason?: string }): void => {
    trouble = fields.reason ?? trouble;
  };
  const host = { applier: new Applier(catalog), logger: { info(): void {}, warn, error: warn } };
  const log = new JetStreamLog(
    { ...host, observer: { synced(): void {} }, limitBytes: Infinity },
    { ...cluster, datasets: [capture.name], trim: 'off', salvageBefore: undefined },
  );
  // A server waits for NATS for as long as it takes; a command must end.
  let hasGivenUp = false;
  const watch = setInterval(() => {
    hasGivenUp = trouble !== '';
    if (hasGivenUp) void log.close();
  }, DEFAULT_TUNING.patienceMs);
  try {
    await log.open().finally(() => clearInterval(watch));
    await log.adopt(capture);
    const count = catalog.dataset(capture.name)?.count;
    const rows = count === undefined ? 'dropped' : `${count} ${count === 1 ? 'row' : 'rows'}`;
    return `version ${catalog.version(capture.name)}, ${rows}`;
  } catch (error) {
    throw hasGivenUp ? new Failure(`Stopped at ${capture.name}: JetStream cannot be reached (${trouble}).`) : error;
  } finally {
    await log.close();
  }
}
