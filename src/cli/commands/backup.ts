import { formatBytes } from '../../base/limits.ts';
import { backUp } from '../../storage/file/back-up.ts';
import { DiskFolder } from '../../storage/file/disk-folder.ts';
import { type Command, parseCommandLine } from '../command.ts';

export const backup: Command = {
  summary: 'Copy a data folder, even while a server uses it',
  help: `Usage: rankline backup DIR NEW_DIR

Copies the data folder DIR to a new or empty folder, verifying its checksums. A server may go on using DIR.
The copy has every write that was answered before the command began, and is itself a data folder:
to restore, start a server on it, or on a copy of it.

Example:
  rankline backup ./data /backups/monday`,

  async run(args): Promise<number> {
    const { positionals } = parseCommandLine(args, {}, ['DIR', 'NEW_DIR']);
    const [source, target] = positionals.map((path) => new DiskFolder(path));
    const bytes = await backUp(source, target);
    console.log(`Copied ${formatBytes(bytes)} to ${target.path}.`);
    return 0;
  },
};
