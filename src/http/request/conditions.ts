import type { IncomingHttpHeaders } from 'node:http';
import { invalidRequest, quote, Refusal } from '../../base/errors.ts';
import { MAX_IDEMPOTENCY_KEY_CHARACTERS } from '../../base/limits.ts';
import type { Conditions } from '../../writes/command.ts';

export function etagOf(version: number): string {
  return `"${version}"`;
}

/** Proxies that compress an answer weaken its tag, and people leave the quotes off; both still name a version. */
function versionOfTag(tag: string): number {
  const match = /^\s*(?:W\/)?("?)(\d{1,15})\1\s*$/.exec(tag);
  return match === null ? Number.NaN : Number(match[2]);
}

function matches(tags: string, version: number): boolean {
  return tags.trim() === '*' || tags.split(',').some((tag) => versionOfTag(tag) === version);
}

/** Whether a read is answered with 304. It is refused if its `If-Match` does not hold. */
export function isNotModified(headers: IncomingHttpHeaders, version: number): boolean {
  const { 'if-match': ifMatch, 'if-none-match': ifNoneMatch } = headers;
  if (ifMatch === undefined || matches(ifMatch, version))
    return ifNoneMatch !== undefined && matches(ifNoneMatch, version);
  throw new Refusal('version_mismatch', `If-Match does not hold: the dataset is at version ${version}.`);
}

export function ifMatchOf(header: string | undefined): Conditions['ifMatch'] {
  if (header === undefined) return null;
  if (header.trim() === '*') return 'any';
  const versions = header.split(',').map(versionOfTag);
  if (!versions.some(Number.isNaN)) return versions;
  throw invalidRequest(`If-Match is ${quote(header)}; it takes versions in quotes, such as "7", or *.`);
}

export function idempotencyKeyOf(header: string | string[] | undefined): string | null {
  if (header === undefined) return null;
  if (typeof header === 'string' && header.length > 0 && header.length <= MAX_IDEMPOTENCY_KEY_CHARACTERS) return header;
  throw invalidRequest(
    `Idempotency-Key has ${header.length} characters; it needs at least 1, and the limit is ${MAX_IDEMPOTENCY_KEY_CHARACTERS}.`,
  );
}
