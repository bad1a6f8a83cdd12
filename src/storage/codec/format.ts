/** The first byte of an encoded command or capture is its format, up to this. docs/storage-format.md describes each. */
export const NEWEST_ENCODING = 3;

/** The bytes are not what any release writes. */
export class MalformedData extends Error {}

/** The bytes come from a later release, and may be perfectly sound. */
export class NewerFormat extends Error {}

export function checkVersion(version: number, newestKnown: number): void {
  if (version > newestKnown) {
    throw new NewerFormat(`it is in format ${version}, and this release reads formats up to ${newestKnown}`);
  }
  if (version < 1) throw new MalformedData('there is no format 0');
}
