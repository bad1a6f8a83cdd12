import { formatBytes } from '../../base/limits.ts';
import { DiskFolder } from '../../storage/file/disk-folder.ts';
import { type Inspection, inspect, salvage } from '../../storage/file/inspect.ts';
import { type Command, Failure, parseCommandLine, UsageError } from '../command.ts';

export const check: Command = {
  summary: 'Verify a data folder, or salvage a damaged one',
  help: `Usage: rankline check DIR [--salvage NEW_DIR]

Reads a data folder that no server is using, as a start would, and reports its datasets and any damage.
It needs as much memory as the server does, and never changes DIR. Exits with 1 if a start would be refused.

  --salvage NEW_DIR   write all that can be recovered to a new or empty folder, and exit with 0

Example:
  rankline check ./data --salvage ./data-salvaged`,

  async run(args): Promise<number> {
    const { flags, positionals } = parseCommandLine(args, { salvage: { type: 'string' } }, ['DIR']);
    if (flags.salvage === '') throw new UsageError('--salvage needs a value.');
    const folder = new DiskFolder(positionals[0]);
    const inspection = await inspect(folder);
    for (const line of report(inspection)) console.log(line);
    if (flags.salvage !== undefined) {
      const target = new DiskFolder(flags.salvage);
      await salvage(inspection.catalog, target);
      console.log(`Salvaged. To use it: rankline serve --data-dir ${target.path}`);
    } else if (inspection.faults.length > 0) {
      throw new Failure(`${folder.path} is damaged. Restore a backup, or keep what is listed with --salvage NEW_DIR.`);
    } else {
      console.log(`${folder.path} is sound.`);
    }
    return 0;
  },
};

function* report({ catalog, faults, tornBytes }: Inspection): Generator<string> {
  yield* faults;
  if (tornBytes > 0) yield `The log ends in ${formatBytes(tornBytes)} of an unfinished write, which a start cuts off.`;
  for (const name of catalog.names()) {
    const dataset = catalog.dataset(name);
    if (dataset === null) continue;
    yield `${name}: version ${dataset.version}, ${dataset.count} ${dataset.count === 1 ? 'row' : 'rows'}`;
  }
}
