import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { ROOT } from '../client/support.ts';

/** `npm run` points some variables at the checkout, and puts the checkout's tools on the path. */
export const USER_ENVIRONMENT = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(RANKLINE_|PORT$|NODE_ENV$|npm_config_local_prefix$)/.test(name)),
  ),
  PATH: process.env.PATH.split(':')
    .filter((folder) => !folder.endsWith('node_modules/.bin'))
    .join(':'),
};

/** Resolves to what the command printed, and rejects if it fails. */
export async function run(cwd, command, args, added = {}) {
  return (await promisify(execFile)(command, args, { cwd, env: { ...USER_ENVIRONMENT, ...added } })).stdout;
}

/** The tarball of the checkout as it is built now. */
export async function packedTarball(folder) {
  await run(ROOT, 'npm', ['pack', '--ignore-scripts', '--pack-destination', folder]);
  const { name, version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  return join(folder, `${name}-${version}.tgz`);
}

/** A repository of the checkout's files as they are now, committed or not. Like any clone it has no dist. */
export async function gitUrl(folder) {
  const repository = join(folder, 'repository');
  const listed = await run(ROOT, 'git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard']);
  for (const path of listed.split('\0')) {
    if (path !== '' && existsSync(join(ROOT, path))) cpSync(join(ROOT, path), join(repository, path));
  }
  const author = ['-c', 'user.name=Test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false'];
  for (const args of [['init'], ['add', '.'], [...author, 'commit', '-qm', 'Snapshot']]) {
    await run(repository, 'git', args);
  }
  return `git+${pathToFileURL(repository)}`;
}

/** A new project that has installed `source`, and Node's types as a TypeScript project would. */
export async function projectWith(folder, source) {
  const project = join(folder, 'project');
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{"private":true,"type":"module"}');
  // As variables, these also reach the install that npm runs to build a git dependency.
  const quick = { npm_config_prefer_offline: 'true', npm_config_audit: 'false', npm_config_fund: 'false' };
  await run(project, 'npm', ['install', source, '@types/node@20'], quick);
  return project;
}
