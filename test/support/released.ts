import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const SCRIPT = fileURLToPath(new URL('../../scripts/released-build.mjs', import.meta.url));

export interface Release {
  readonly commit: string;
  /** The newest storage format that it reads. The tests tell by this which features it has. */
  readonly format: number;
}

/** Oldest first. This build is tested against each. */
export const RELEASES: readonly Release[] = [
  { commit: 'bfa1412c1ac281d5a3f523da5a6e4e4fba75c3c4', format: 1 },
  { commit: 'ae145c18a29cb86376ad82d8bace54bad8b2ce37', format: 2 },
];

const LAST_RELEASE = RELEASES[RELEASES.length - 1];

const folders = new Map<string, string>();

/** A file of a release's build, which the first call on a machine makes. */
export function releasedPath({ commit }: Release, path: string): string {
  const folder = folders.get(commit) ?? execFileSync(process.execPath, [SCRIPT, commit], { encoding: 'utf8' }).trim();
  folders.set(commit, folder);
  return join(folder, path);
}

/** For the `cli` option of `startServer` and `runCli`. */
export const releasedCli = (release = LAST_RELEASE): string => releasedPath(release, 'dist/cli/main.js');
