/** The first byte of an encoded command or capture is its format, up to this. docs/storage-format.md describes each. */
export const NEWEST_ENCODING = 2;

/** The bytes are not what any release writes. */
export class MalformedData extends Error {}

/** The bytes come from a later release, and may be perfectly sound. */
export class NewerFormat extends Error {
  readonly version: number;

  constructor(version: number, newestKnown: number) {
    super(`it is in format ${version}, and this release reads formats up to ${newestKnown}`);
    this.version = version;
  }
}

export function checkVersion(version: number, newestKnown: number): void {
  if (version > newestKnown) throw new NewerFormat(version, newestKnown);
  if (version < 1) throw new MalformedData('there is no format 0');
}
