// Usage: released-build.mjs COMMIT
// Builds a released commit from git history, once, and prints its folder. test/support/released.ts lists them.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const RELEASED = process.argv[2] ?? '';
if (!/^[0-9a-f]{7,40}$/.test(RELEASED)) throw new Error('Give the hash of a released commit.');
const ROOT = fileURLToPath(new URL('..', import.meta.url));

function build(folder) {
  const run = (command, args, cwd) => execFileSync(command, args, { cwd, stdio: ['ignore', 2, 2] });
  try {
    run('git', ['cat-file', '-e', `${RELEASED}^{commit}`], ROOT);
  } catch {
    throw new Error(`The released commit ${RELEASED} is not in this clone. Run: git fetch --unshallow`);
  }
  // Built aside, so that a build that was cut short never passes for a whole one.
  const aside = mkdtempSync(`${folder}-`);
  try {
    const tree = join(aside, 'tree');
    mkdirSync(tree);
    run('git', ['archive', '--output', join(aside, 'tree.tar'), RELEASED], ROOT);
    run('tar', ['-xf', '../tree.tar'], tree);
    run('npm', ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'], tree);
    run(process.execPath, ['scripts/build.mjs'], tree);
    if (!existsSync(folder)) renameSync(tree, folder);
  } finally {
    rmSync(aside, { recursive: true, force: true });
  }
}

const folder = join(tmpdir(), `rankline-released-${RELEASED.slice(0, 7)}`);
if (!existsSync(folder)) build(folder);
console.log(folder);
