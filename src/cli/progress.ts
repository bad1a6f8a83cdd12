import { formatBytes } from '../base/limits.ts';

const REDRAW_MS = 100;
const CLEAR_LINE = '\r\x1b[K';

/** One line that follows an upload on a terminal. A log or a pipe gets nothing. */
export class Progress {
  #terminal: Pick<NodeJS.WriteStream, 'write'> | null;
  readonly #totalBytes: number | null;
  #drawnAt = Number.NEGATIVE_INFINITY;

  constructor(stream: Pick<NodeJS.WriteStream, 'isTTY' | 'write'>, totalBytes: number | null) {
    this.#terminal = stream.isTTY ? stream : null;
    this.#totalBytes = totalBytes;
  }

  show(bytes: number, isAll: boolean): void {
    if (!isAll && performance.now() - this.#drawnAt < REDRAW_MS) return;
    this.#drawnAt = performance.now();
    const total = this.#totalBytes;
    const share = total ? ` of ${formatBytes(total)} (${Math.floor((bytes / total) * 100)}%)` : '';
    this.#terminal?.write(`${CLEAR_LINE}Sent ${formatBytes(bytes)}${isAll ? '; the server is sorting' : share}`);
  }

  end(): void {
    this.#terminal?.write(CLEAR_LINE);
    this.#terminal = null;
  }
}
