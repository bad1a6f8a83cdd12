import { createHash, type Hash, hash } from 'node:crypto';
import type { FastifyRequest } from 'fastify';
import { kept } from '../../base/kept.ts';
import { forEachPair } from './query-string.ts';

/** A request up to this size is hashed in one call, which costs far less than making a `Hash`. */
const MOST_JOINED_BYTES = 4096;

const headsByQuery = new WeakMap<object, string>();

/** Tells a repeat from another request with its `Idempotency-Key`. It is stored, so what goes into it can never change. */
export class Fingerprint {
  /** What comes before the body. */
  head: string;
  #body: Buffer | null = null;
  #hash: Hash | null = null;

  constructor(request: FastifyRequest) {
    this.head = kept(headsByQuery, request.query as object, () => headOf(request));
  }

  add(piece: Buffer): void {
    if (this.#body === null && this.#hash === null && piece.length <= MOST_JOINED_BYTES) this.#body = piece;
    else {
      this.#hash ??= createHash('sha256').update(this.#joined());
      this.#hash.update(piece);
    }
  }

  digest(): string {
    return this.#hash?.digest('base64url') ?? hash('sha256', this.#joined(), 'base64url');
  }

  #joined(): Buffer {
    const joined = Buffer.allocUnsafe(Buffer.byteLength(this.head) + (this.#body?.length ?? 0));
    const headBytes = joined.write(this.head);
    if (this.#body !== null) joined.set(this.#body, headBytes);
    return joined;
  }
}

/** The order of different parameters does not matter. */
function headOf({ method, url, routeOptions }: FastifyRequest): string {
  const pairs: [string, string][] = [];
  if (url.includes('?')) forEachPair(url.slice(url.indexOf('?') + 1), (name, value) => pairs.push([name, value]));
  pairs.sort(([a], [b]) => Number(a > b) - Number(a < b));
  return `${JSON.stringify([method, routeOptions.url, pairs])}\n`;
}
