import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { Failure, UsageError } from './command.ts';
import { HEAD_BYTES } from './file-format.ts';

type Pieces = AsyncIterator<Buffer>;

const PIECE_BYTES = 256 * 1024;

const REMEDIES: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file; check the path',
  EISDIR: 'it is a folder; name a file',
  EACCES: 'this user may not read it; check its permissions',
};

/** What a load sends. */
export interface Body {
  /** What `size` and reports count. */
  readonly unit: 'bytes' | 'rows';
  /** Null for a pipe, which can be read only once. */
  readonly size: number | null;
  /** Why reading stopped. fetch reports that as it would a broken connection. */
  readonly failure: Failure | null;
  /** The bytes from the start. `report` is told how much has been taken, and whether that is all. */
  stream(report: (count: number, isAll: boolean) => void): ReadableStream<Uint8Array>;
}

/** A file, a pipe or standard input, read a piece at a time. */
export class InputFile implements Body {
  readonly unit = 'bytes';
  readonly path: string;
  size: number | null = null;
  head: Buffer = Buffer.alloc(0);
  failure: Failure | null = null;
  #stream: Readable | null = null;
  /** What follows `head`, until it is sent. */
  #rest: Pieces | null = null;

  /** `-` is standard input. */
  constructor(path: string) {
    this.path = path;
  }

  async open(): Promise<void> {
    if (this.path === '-' && process.stdin.isTTY) throw new UsageError('FILE is -, but nothing is piped in.');
    const stats = this.path === '-' ? null : await this.#guard(stat(this.path));
    if (stats?.isFile()) this.size = stats.size;
    this.#rest = this.#restart();
    while (this.head.length < HEAD_BYTES) {
      const piece = await this.#guard(this.#rest.next());
      if (piece.done) break;
      this.head = Buffer.concat([this.head, piece.value]);
    }
    // Most often the program before it in a pipe has failed, and --replace must not then empty the dataset.
    if (this.head.length === 0) throw new Failure(`${this.name} is empty; nothing was loaded.`);
  }

  stream(report: (bytes: number, isAll: boolean) => void): ReadableStream<Uint8Array> {
    const first = this.#rest === null ? [] : [this.head];
    const pieces = this.#rest ?? this.#restart();
    this.#rest = null;
    let bytes = 0;
    return new ReadableStream({
      pull: async (controller): Promise<void> => {
        const piece: Buffer | undefined = first.pop() ?? (await this.#guard(pieces.next())).value;
        bytes += piece?.length ?? 0;
        report(bytes, piece === undefined);
        if (piece === undefined) controller.close();
        else controller.enqueue(piece);
      },
    });
  }

  close(): void {
    this.#stream?.destroy();
  }

  get name(): string {
    return this.path === '-' ? 'Standard input' : JSON.stringify(this.path);
  }

  #restart(): Pieces {
    this.close();
    this.#stream = this.path === '-' ? process.stdin : createReadStream(this.path, { highWaterMark: PIECE_BYTES });
    return this.#stream[Symbol.asyncIterator]();
  }

  async #guard<Result>(reading: Promise<Result>): Promise<Result> {
    try {
      return await reading;
    } catch (error) {
      const { code = '', message } = error as NodeJS.ErrnoException;
      // An attempt that was given up is still reading when its stream is closed.
      if (code === 'ERR_STREAM_PREMATURE_CLOSE') throw error;
      this.failure = new Failure(`${this.name} cannot be read: ${REMEDIES[code] ?? message}.`);
      throw this.failure;
    }
  }
}
