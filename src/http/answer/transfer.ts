import { readFile } from 'node:fs/promises';
import type { ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type { Gzip } from 'node:zlib';
import type { FastifyReply } from 'fastify';
import type { Limits } from '../../base/limits.ts';

const LOOKS_PER_STALL = 4;
const SOCKET_TABLES = ['/proc/net/tcp', '/proc/net/tcp6'];
const ROW = /^ *\d+: \w+:(\w{4}) \w+:(\w{4}) \w+ (\w{8}):/gm;

/** A long answer on its way. It is over when it has left, when its reader has gone, or when it is cut. */
export class Transfer {
  isOver = false;
  readonly #response: ServerResponse;
  readonly #socket: Socket;
  readonly #onEnd: () => void;
  #gzip: Gzip | null = null;
  #timers: NodeJS.Timeout[] = [];
  #idleLooks = 0;
  #unsent: string | undefined;
  #wake = (): void => {};

  /** `onEnd` is called the moment that it is over. */
  constructor({ raw, request }: FastifyReply, onEnd: () => void) {
    this.#response = raw;
    this.#socket = request.raw.socket;
    this.#onEnd = onEnd;
    // A response that waits behind others on its connection is not told when that closes.
    for (const closing of [raw, this.#socket.setMaxListeners(0)]) closing.on('close', this.end);
    this.isOver = raw.destroyed || this.#socket.destroyed;
  }

  start({ stallMs, transferMs }: Limits, gzip: Gzip | null): void {
    this.#gzip = gzip;
    gzip?.on('error', () => this.cut()).pipe(this.#response);
    (gzip ?? this.#response).on('drain', () => this.#wake());
    this.#timers = [
      setInterval(() => this.#look(), stallMs / LOOKS_PER_STALL),
      setTimeout(() => this.cut(), transferMs),
    ];
  }

  /** Resolves when the system has taken the piece, or the transfer is over. */
  write(piece: Buffer, isLast: boolean): Promise<void> {
    this.#idleLooks = 0;
    this.#unsent = undefined;
    this.#timers[0].refresh();
    const sink = this.#gzip ?? this.#response;
    return new Promise((wake) => {
      this.#wake = wake;
      if (isLast) sink.end(piece);
      else if (sink.write(piece)) wake();
    });
  }

  cut(): void {
    if (this.isOver) return;
    // Without chunks, as in HTTP/1.0, a plain close would look like the answer's end.
    if (this.#response.req.httpVersion === '1.0' && this.#socket.remotePort) this.#socket.resetAndDestroy();
    (this.#response.socket === null ? this.#socket : this.#response).destroy();
    this.end();
  }

  readonly end = (): void => {
    this.isOver = true;
    for (const closing of [this.#response, this.#socket]) closing.off('close', this.end);
    for (const timer of this.#timers) clearTimeout(timer);
    this.#gzip?.destroy();
    this.#onEnd();
    this.#wake();
  };

  /**
   * Cuts a reader that has taken nothing for `stallMs`. Linux asks for more only when a third of a socket's buffer, megabytes,
   * has been sent, which takes a slow reader minutes. So this looks at how much the kernel still holds.
   */
  async #look(): Promise<void> {
    const unsent = await unsentBytes(this.#socket);
    if (this.#unsent !== undefined && unsent !== this.#unsent) this.#idleLooks = 0;
    else if (++this.#idleLooks >= LOOKS_PER_STALL) this.cut();
    this.#unsent = unsent;
  }
}

let reading: Promise<Map<number, string>> | null = null;

/** As text that changes when they do. Undefined where the system does not tell. */
async function unsentBytes({ localPort = 0, remotePort = 0 }: Socket): Promise<string | undefined> {
  // All that look meanwhile share one reading.
  reading ??= readSocketTables().finally(() => {
    reading = null;
  });
  return (await reading).get(localPort * 65_536 + remotePort);
}

async function readSocketTables(): Promise<Map<number, string>> {
  const byPorts = new Map<number, string>();
  for (const path of SOCKET_TABLES) {
    for (const [, local, remote, unsent] of (await readFile(path, 'latin1').catch(() => '')).matchAll(ROW)) {
      const ports = Number.parseInt(local + remote, 16);
      byPorts.set(ports, (byPorts.get(ports) ?? '') + unsent);
    }
  }
  return byPorts;
}
