// Lets `npm start` and `npm test` work on a fresh clone: installs and builds only what is missing or stale.
import { execSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const newestIn = (folder) =>
  Math.max(...readdirSync(folder, { recursive: true }).map((name) => changedAt(join(folder, name))));

if (
  changedAt('node_modules/typescript') === 0 ||
  changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')
) {
  execSync('npm ci --include=dev --ignore-scripts', { stdio: 'inherit' });
}
if (changedAt('dist/cli/main.js') < Math.max(newestIn('src'), changedAt('package-lock.json'))) {
  execSync('npm run build', { stdio: 'inherit' });
}
