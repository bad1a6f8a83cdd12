#!/usr/bin/env node
import { packageVersion } from '../base/package-root.ts';
import { StorageError } from '../storage/storage-error.ts';
import { type Command, Failure, UsageError } from './command.ts';
import { failureOf } from './remote.ts';

// Loaded on demand, so that a client command does not wait for the server's modules.
const COMMANDS = new Map<string, () => Promise<Command>>([
  ['serve', async () => (await import('./commands/serve.ts')).serve],
  ['load', async () => (await import('./commands/load.ts')).load],
  ['list', async () => (await import('./commands/list.ts')).list],
  ['export', async () => (await import('./commands/export.ts')).exportRows],
  ['alter', async () => (await import('./commands/alter.ts')).alter],
  ['drop', async () => (await import('./commands/drop.ts')).drop],
  ['verify', async () => (await import('./commands/verify.ts')).verify],
  ['check', async () => (await import('./commands/check.ts')).check],
  ['backup', async () => (await import('./commands/backup.ts')).backup],
  ['migrate', async () => (await import('./commands/migrate.ts')).migrate],
]);

async function overview(): Promise<string> {
  const lines = [];
  for (const [name, load] of COMMANDS) lines.push(`  ${name.padEnd(10)}${(await load()).summary}`);
  return `Usage: rankline COMMAND [flags]\n\n${lines.join('\n')}\n\nrankline COMMAND --help describes one; rankline --version prints the release.`;
}

async function main([name, ...args]: string[]): Promise<number> {
  if (name === 'help' && COMMANDS.has(args[0])) return main([args[0], '--help']);
  if (name === undefined) {
    console.error(await overview());
    return 2;
  }
  if (['--help', '-h', 'help', '--version'].includes(name)) {
    console.log(name === '--version' ? packageVersion() : await overview());
    return 0;
  }
  const command = await COMMANDS.get(name)?.();
  try {
    if (command === undefined) throw new UsageError(`${JSON.stringify(name)} is not a command.`);
    if (!args.includes('--help') && !args.includes('-h')) return await command.run(args);
    console.log(command.help);
    return 0;
  } catch (thrown) {
    // What storage or the server has to tell ends the command without a stack trace.
    const error = thrown instanceof StorageError ? new Failure(thrown.message) : failureOf(thrown);
    if (!(error instanceof Failure)) throw error;
    const hint = error instanceof UsageError ? ` See rankline ${command === undefined ? '' : `${name} `}--help.` : '';
    console.error(`rankline: ${error.message}${hint}`);
    return error.exitCode;
  }
}

process.exitCode = await main(process.argv.slice(2));
