import { hash } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { quote, Refusal } from '../../base/errors.ts';

/** What a route asks of its callers. */
export type Access = 'open' | 'read' | 'write';

export interface AccessOptions {
  readonly readTokens?: readonly string[];
  /** These may read too. */
  readonly writeTokens?: readonly string[];
  /** With no tokens, `off` serves any Host: something else guards the service. */
  readonly auth?: 'on' | 'off';
}

const LOOPBACK_HOST = /^(?:localhost\.?|127(?:\.\d{1,3}){3}|\[::1\])(?::\d+)?$/i;

export function isLoopback(host: string): boolean {
  return host === '::1' || LOOPBACK_HOST.test(host);
}

/** Hashing first gives all tokens one length, so comparing them reveals nothing. */
function digestOf(token: string): string {
  return hash('sha256', token, 'binary');
}

/** In constant time. `timingSafeEqual` needs buffers, and making one costs more than the hash. */
function isAmong(digest: string, digests: readonly string[]): boolean {
  let matches = 0;
  for (const known of digests) {
    let difference = 0;
    for (let at = 0; at < digest.length; at++) difference |= digest.charCodeAt(at) ^ known.charCodeAt(at);
    matches += (difference - 1) >>> 31;
  }
  return matches > 0;
}

/** Decides who may use the guarded routes. */
export class AccessControl {
  readonly #readDigests: readonly string[];
  readonly #writeDigests: readonly string[];
  readonly #servesAnyHost: boolean;
  #lastLoopbackHost = 'localhost';

  constructor({ readTokens = [], writeTokens = [], auth }: AccessOptions) {
    this.#readDigests = readTokens.map(digestOf);
    this.#writeDigests = writeTokens.map(digestOf);
    this.#servesAnyHost = auth === 'off';
  }

  check(access: Access, headers: IncomingHttpHeaders): void {
    if (access === 'open') return;
    if (this.#readDigests.length + this.#writeDigests.length > 0) this.#checkToken(access, headers.authorization);
    else this.#checkNoForeignPage(headers);
  }

  #checkToken(access: Access, authorization: string | undefined): void {
    const token = /^Bearer +(\S+)$/i.exec(authorization ?? '')?.[1];
    if (token === undefined)
      throw new Refusal('unauthorized', 'This route needs the header "Authorization: Bearer TOKEN".');
    const digest = digestOf(token);
    const mayWrite = isAmong(digest, this.#writeDigests);
    const mayRead = isAmong(digest, this.#readDigests);
    if (!mayWrite && !mayRead)
      throw new Refusal('unauthorized', 'The bearer token is not one that this service knows.');
    if (access === 'write' && !mayWrite) throw new Refusal('forbidden', 'This token may only read; use a write token.');
  }

  /** A page can make a browser call loopback, by its own origin or by pointing its own host name there. */
  #checkNoForeignPage(headers: IncomingHttpHeaders): void {
    const { host = 'localhost', origin } = headers;
    if (!this.#servesAnyHost && host !== this.#lastLoopbackHost) {
      if (!LOOPBACK_HOST.test(host)) {
        throw new Refusal('forbidden', `With no token set only loopback is served, but the Host is ${quote(host)}.`);
      }
      this.#lastLoopbackHost = host;
    }
    const site = headers['sec-fetch-site'];
    const isEmbedded = (site === 'cross-site' || site === 'same-site') && headers['sec-fetch-dest'] !== 'document';
    const isForeign = origin !== undefined && origin !== `http://${host}` && origin !== `https://${host}`;
    if (isForeign || isEmbedded)
      throw new Refusal('forbidden', 'With no token set, pages of other origins are not served.');
  }
}
