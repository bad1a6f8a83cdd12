import { formatBytes } from '../base/limits.ts';
import { grouped, rowCount } from './output.ts';

const REDRAW_MS = 100;
const CLEAR_LINE = '\r\x1b[K';

/** One line that follows a transfer on a terminal. A log or a pipe gets nothing. */
export class Progress {
  #terminal: Pick<NodeJS.WriteStream, 'write'> | null;
  readonly #total: number | null;
  readonly #unit: 'bytes' | 'rows';
  #drawnAt = Number.NEGATIVE_INFINITY;

  constructor(
    stream: Pick<NodeJS.WriteStream, 'isTTY' | 'write'>,
    total: number | null,
    unit: 'bytes' | 'rows' = 'bytes',
  ) {
    this.#terminal = stream.isTTY ? stream : null;
    this.#total = total;
    this.#unit = unit;
  }

  /** Of an upload. */
  show(count: number, isAll: boolean): void {
    if (isAll) this.#draw(`Sent ${this.#amount(count)}; the server is sorting`);
    else if (performance.now() - this.#drawnAt >= REDRAW_MS) this.#draw(`Sent ${this.#share(count, this.#total)}`);
  }

  showWritten(count: number, total: number): void {
    this.#draw(`Wrote ${this.#share(count, total)}`);
  }

  end(): void {
    this.#terminal?.write(CLEAR_LINE);
    this.#terminal = null;
  }

  #amount(count: number): string {
    return this.#unit === 'bytes' ? formatBytes(count) : rowCount(count);
  }

  #share(count: number, total: number | null): string {
    if (!total) return this.#amount(count);
    const done = this.#unit === 'bytes' ? formatBytes(count) : grouped(count);
    return `${done} of ${this.#amount(total)} (${Math.floor((count / total) * 100)}%)`;
  }

  #draw(line: string): void {
    this.#drawnAt = performance.now();
    this.#terminal?.write(CLEAR_LINE + line);
  }
}
