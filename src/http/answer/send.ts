import type { ServerResponse } from 'node:http';
import { createGzip } from 'node:zlib';
import type { FastifyReply } from 'fastify';
import { ByteWriter } from '../../base/byte-writer.ts';
import { noteChurn } from '../../base/memory.ts';
import { Pacer } from '../../base/pace.ts';
import { Turns } from '../../base/turns.ts';
import type { Dataset } from '../../dataset/dataset.ts';
import { isFull, PIECE_BYTES, type Printing } from '../../formats/printing.ts';
import { callerGone, type RequestReservation } from '../../service/request-reservation.ts';
import type { Service } from '../../service/service.ts';
import { Transfer } from './transfer.ts';

export interface Answer {
  readonly status: number;
  /** Names and values in turn. The list is taken over. */
  readonly headers: string[];
  /** What `print` reads, if anything. It is pinned unless the answer is done at once. */
  readonly source: Pick<Dataset, 'pin'> | null;
  /** What a read holds; it is counted with the answer from the first byte. */
  readonly reservation?: RequestReservation;
  /** What the outcome of a write holds. The write has been applied, so this answer is never refused. */
  readonly outcomeBytes?: number;
  /** Whether even its first step may take a millisecond or more. */
  readonly isHeavy?: boolean;
  readonly gzip?: boolean;
  /** May throw a refusal until it has printed a full piece. */
  print(out: ByteWriter): Printing;
}

/** One ETag stands for every format of a version, and after a `--memory` restart for other rows too. */
export const CACHE_CONTROL = 'no-store';

/** A piece and, as a rule, the row that ends it. */
const WRITER_BYTES = PIECE_BYTES * 1.25;
/** The buffers that a paused printer's unpacked leaf keeps alive. */
const PRINTER_BYTES = 512 * 1024;
const GZIP_BYTES = 384 * 1024;
/** A smaller answer weighs no more than its request does. */
const LEAST_COUNTED_BYTES = 4096;

/** Serves every answer that is done at once; one that is not takes it along. */
let sharedWriter = new ByteWriter(WRITER_BYTES);
/** All long answers print in turn and share one slice, so however many there are, other requests wait only for that. */
const turns = new Turns();
const pacer = new Pacer();

let finished: { readonly response: ServerResponse; readonly body: string }[] = [];

/** Sends a small answer whole, and streams a large one at the pace of its reader. A promise tells when that is over. */
export function send(reply: FastifyReply, answer: Answer, service: Service): Promise<void> | undefined {
  const out = sharedWriter;
  out.length = 0;
  const printing = answer.print(out);
  const waitsItsTurn = answer.isHeavy === true && service.budget.answerBytes > 0;
  if (!waitsItsTurn && printing.next().done && leavesAtOnce(reply, answer, out)) {
    sendWhole(reply, answer, out);
    return undefined;
  }
  sharedWriter = new ByteWriter(WRITER_BYTES);
  return sendSlowly(reply, answer, printing, out, service);
}

/** A response has no socket while it waits behind others on its connection. */
function leavesAtOnce({ raw }: FastifyReply, { gzip }: Answer, out: ByteWriter): boolean {
  return gzip !== true && (out.length < LEAST_COUNTED_BYTES || (raw.socket !== null && !isFull(out)));
}

function writeHead(reply: FastifyReply, { status, headers }: Answer, length: number | null): ServerResponse {
  headers.push('cache-control', CACHE_CONTROL);
  if (length !== null) headers.push('content-length', String(length));
  return reply.hijack().raw.writeHead(status, headers);
}

/** As a string of bytes, so that Node sends head and body in one write, and past Fastify, which has nothing to add. */
function sendWhole(reply: FastifyReply, answer: Answer, out: ByteWriter): void {
  const body = out.buffer.toString('latin1', 0, out.length);
  if (finished.push({ response: writeHead(reply, answer, out.length), body }) === 1) setImmediate(sendFinished);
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
  { budget, limits }: Service,
): Promise<void> {
  const { gzip = false, outcomeBytes, reservation } = answer;
  const transfer = new Transfer(reply, () => {
    printing.return();
    unpin?.();
    budget.holdAnswer(transfer, 0);
  });
  const unpin = answer.source?.pin(() => transfer.cut());
  let ownBytes = outcomeBytes ?? 0;
  const admit = (): void => {
    if (outcomeBytes === undefined && !reply.raw.headersSent) budget.admitAnswer(transfer);
  };
  // A long piece is one of long rows, which the printer holds too.
  const count = (): void => budget.holdAnswer(transfer, ownBytes + out.buffer.length * 2 - WRITER_BYTES);
  /** Resolves to whether more is to come. */
  const fill = async (): Promise<boolean> => {
    for (let isDone = false; !isFull(out); ) {
      await turns.take(async () => {
        if (pacer.due) await pacer.rest();
        if (transfer.isOver) throw callerGone();
        do isDone = printing.next().done === true;
        while (!isDone && !isFull(out) && !pacer.due);
        if (isDone || out.buffer.length === WRITER_BYTES) return;
        admit();
        count();
      });
      if (isDone) return false;
    }
    return true;
  };
  try {
    count();
    let hasMore = await fill();
    if (!hasMore && leavesAtOnce(reply, answer, out)) return sendWhole(reply, answer, out);
    if (gzip) answer.headers.push('content-encoding', 'gzip');
    if (reply.request.method === 'HEAD') return void writeHead(reply, answer, null).end();
    admit();
    ownBytes += (reservation?.release() ?? 0) + (gzip ? GZIP_BYTES : 0) + (hasMore ? PRINTER_BYTES : 0);
    writeHead(reply, answer, hasMore || gzip ? null : out.length);
    // The fastest level: the point is to spare a network, and it must not cost more than the export itself.
    transfer.start(limits, gzip ? createGzip({ level: 1 }) : null);
    for (; !transfer.isOver; hasMore = await fill()) {
      count();
      await transfer.write(handOver(out), !hasMore);
      if (!hasMore) return;
    }
  } catch (error) {
    if (transfer.isOver) return void reply.hijack();
    if (reply.raw.headersSent) transfer.cut();
    throw error;
  } finally {
    transfer.end();
    noteChurn(out.buffer.length);
  }
}

/** What was printed, without a copy. The writer starts again with a buffer of the usual size. */
function handOver(out: ByteWriter): Buffer {
  const piece = out.buffer.subarray(0, out.length);
  noteChurn(out.buffer.length);
  out.buffer = Buffer.allocUnsafe(WRITER_BYTES);
  out.length = 0;
  return piece;
}
