import { readFileSync } from 'node:fs';

/** The folder with package.json, whether this runs from src or from dist. */
export const PACKAGE_ROOT: URL = new URL('../../', import.meta.url);

export function packageVersion(): string {
  const manifest: { version: string } = JSON.parse(readFileSync(new URL('package.json', PACKAGE_ROOT), 'utf8'));
  return manifest.version;
}
