import type { IncomingMessage } from 'node:http';
import type { Readable } from 'node:stream';
import { createGunzip, type Gunzip } from 'node:zlib';
import { invalidRequest, quote, Refusal } from '../../base/errors.ts';
import { type Limits, tooLarge } from '../../base/limits.ts';
import { callerGone } from '../../service/request-reservation.ts';
import { inviteBody } from './expect-continue.ts';
import type { Fingerprint } from './fingerprint.ts';
import type { SpooledBody } from './spooled-body.ts';

export function hasBody({ headers }: IncomingMessage): boolean {
  return headers['transfer-encoding'] !== undefined || Number(headers['content-length'] ?? 0) > 0;
}

/** Reads the request's body into `body`, decompressed, and into the fingerprint if there is one. */
export async function readBody(
  request: IncomingMessage,
  body: SpooledBody,
  limits: Limits,
  limit: 'jsonBytes' | 'fileBytes',
  fingerprint: Fingerprint | null,
): Promise<void> {
  const maxBytes = limits[limit];
  const overLimit = (): Refusal => tooLarge(limit === 'jsonBytes' ? 'The JSON body' : 'The file', limit, maxBytes);
  const size = Number(request.headers['content-length']);
  if (size > maxBytes) throw overLimit();
  const gunzip = decompressorFor(request);
  inviteBody(request);
  // A small body comes with its head, and Node has parsed it by the next microtask. It then needs no events or timer.
  await null;
  if (request.destroyed) throw callerGone();
  if (gunzip === null && size > 0 && request.readableLength === size) {
    const whole: Buffer = request.read();
    fingerprint?.add(whole);
    return body.add(whole) ?? undefined;
  }
  const source: Readable = gunzip === null ? request : request.pipe(gunzip);

  return new Promise((resolve, reject) => {
    let spooling: Promise<void> | null = null;
    const end = (error?: unknown): void => {
      clearTimeout(stall);
      if (error !== undefined) {
        source.off('data', take).off('end', end);
        request.off('close', onClose).unpipe().resume();
      }
      gunzip?.destroy();
      const settle = (): void => (error === undefined ? resolve() : reject(error));
      if (spooling === null) settle();
      else spooling.then(settle, reject);
    };
    const take = (piece: Buffer): void => {
      stall.refresh();
      try {
        if (body.size + piece.length > maxBytes) throw overLimit();
        fingerprint?.add(piece);
        spooling = body.add(piece);
      } catch (error) {
        end(error);
        return;
      }
      if (spooling === null) return;
      source.pause();
      spooling.then(() => source.resume(), end);
    };
    const onClose = (): void => {
      if (!request.readableEnded) end(callerGone());
    };
    const stall = setTimeout(() => {
      end(new Refusal('request_timeout', `No part of the body came for ${limits.stallMs / 1000} seconds.`));
    }, limits.stallMs);
    gunzip?.on('error', (error) => end(invalidRequest(`The body is not valid gzip: ${error.message}.`)));
    request.on('close', onClose);
    source.on('data', take).on('end', end);
  });
}

function decompressorFor({ headers }: IncomingMessage): Gunzip | null {
  const encoding = headers['content-encoding']?.trim().toLowerCase() || 'identity';
  if (encoding === 'identity') return null;
  if (encoding === 'gzip' || encoding === 'x-gzip') return createGunzip({ chunkSize: 64 * 1024 });
  throw new Refusal(
    'unsupported_media_type',
    `Content-Encoding ${quote(encoding)} is not supported; use gzip or none.`,
  );
}
