import { once } from 'node:events';
import type { ServerResponse } from 'node:http';
import { pipeline, Readable } from 'node:stream';
import { createGzip } from 'node:zlib';
import type { FastifyReply } from 'fastify';
import { ByteWriter } from '../../base/byte-writer.ts';
import type { Limits } from '../../base/limits.ts';
import { Pacer } from '../../base/pace.ts';
import type { Dataset } from '../../dataset/dataset.ts';
import { isFull, PIECE_BYTES, type Printing } from '../../formats/printing.ts';
import { callerGone } from '../../service/request-reservation.ts';
import { StallWatch } from './stall-watch.ts';

export interface Answer {
  readonly status: number;
  /** Names and values in turn. The list is taken over. */
  readonly headers: string[];
  /** What `print` reads, if anything. It is pinned unless the answer is done at once. */
  readonly source: Pick<Dataset, 'pin'> | null;
  readonly gzip?: boolean;
  /** May throw a refusal until it has printed a full piece. */
  print(out: ByteWriter): Printing;
}

/** One ETag stands for every format of a version, and after a `--memory` restart for other rows too. */
export const CACHE_CONTROL = 'no-store';

/** Serves every answer that is done at once; one that is not takes it along. */
let sharedWriter = new ByteWriter(PIECE_BYTES * 2);

let finished: { readonly response: ServerResponse; readonly body: string }[] = [];

/** Sends a small answer whole, and streams a large one at the pace of its reader. A promise tells when that is over. */
export function send(reply: FastifyReply, answer: Answer, limits: Limits): Promise<void> | undefined {
  const out = sharedWriter;
  out.length = 0;
  const printing = answer.print(out);
  const isDone = printing.next().done === true;
  if (isDone && answer.gzip !== true) {
    sendWhole(reply, answer, out);
    return undefined;
  }
  const end = (): void => {
    printing.return();
    unpin?.();
  };
  const unpin = answer.source?.pin(() => {
    reply.raw.destroy();
    end();
  });
  sharedWriter = new ByteWriter(PIECE_BYTES * 2);
  return sendSlowly(reply, answer, printing, out, limits).finally(end);
}

/** As a string of bytes, so that Node sends head and body in one write, and past Fastify, which has nothing to add. */
function sendWhole(reply: FastifyReply, { status, headers }: Answer, out: ByteWriter): void {
  headers.push('cache-control', CACHE_CONTROL, 'content-length', String(out.length));
  reply.hijack();
  const body = out.buffer.toString('latin1', 0, out.length);
  if (finished.push({ response: reply.raw.writeHead(status, headers), body }) === 1) setImmediate(sendFinished);
}

/** The answers of one turn of the event loop leave together. Woken for each, a caller on this machine slows the next. */
function sendFinished(): void {
  const answers = finished;
  finished = [];
  for (const { response, body } of answers) response.end(body, 'latin1');
}

export function setHead(reply: FastifyReply, status: number, headers: readonly string[]): FastifyReply {
  for (let index = 0; index < headers.length; index += 2) reply.header(headers[index], headers[index + 1]);
  return reply.code(status);
}

async function sendSlowly(
  reply: FastifyReply,
  answer: Answer,
  printing: Printing,
  out: ByteWriter,
  limits: Limits,
): Promise<void> {
  const { gzip = false } = answer;
  const response = reply.raw;
  const pacer = new Pacer();
  /** Resolves to whether more is to come. */
  const fill = async (): Promise<boolean> => {
    while (!isFull(out)) {
      if (pacer.due) await pacer.rest();
      if (response.destroyed) throw callerGone();
      if (printing.next().done) return false;
    }
    return true;
  };
  let hasMore = await fill();
  if (!hasMore && !gzip) {
    sendWhole(reply, answer, out);
    return;
  }

  if (gzip) reply.header('content-encoding', 'gzip');
  if (reply.request.method === 'HEAD') {
    // A stream, so that no length is claimed.
    await setHead(reply, answer.status, answer.headers).send(Readable.from([]));
    return;
  }

  const stall = new StallWatch(response.socket, limits.stallMs, () => response.destroy());
  const deadline = setTimeout(() => response.destroy(), limits.transferMs);
  async function* pieces(): AsyncGenerator<Buffer> {
    for (; hasMore; hasMore = await fill()) {
      yield out.take();
      stall.noteProgress();
    }
    yield out.take();
  }
  const stream = Readable.from(pieces(), { objectMode: false });
  // The fastest level: the point is to spare a network, and it must not cost more than the export itself.
  const sent = gzip ? pipeline(stream, createGzip({ level: 1 }), () => {}) : stream;
  const closed = once(sent, 'close').catch(() => {});
  setHead(reply, answer.status, answer.headers).send(sent);
  await closed;
  stall.stop();
  clearTimeout(deadline);
}
