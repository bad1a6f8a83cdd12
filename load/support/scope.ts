import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Owns the servers and files of one measurement. */
export class Scope {
  readonly #cleanups: (() => unknown)[] = [];

  /** Runs `work` and then cleans up, also when it fails or the run is interrupted. */
  static async run<Result>(work: (scope: Scope) => Promise<Result>): Promise<Result> {
    const scope = new Scope();
    let closing: Promise<void> | undefined;
    const close = (): Promise<void> => (closing ??= scope.#close());
    const interrupt = (): void => void close().finally(() => process.exit(130));
    process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
    try {
      return await work(scope);
    } finally {
      await close();
      process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
    }
  }

  /** Cleanups run last first. */
  defer(cleanup: () => unknown): void {
    this.#cleanups.push(cleanup);
  }

  /** A new folder under `TMPDIR`, which decides the disk that durable writes are measured on. */
  folder(): string {
    const path = mkdtempSync(join(tmpdir(), 'rankline-load-'));
    this.defer(() => rmSync(path, { recursive: true, force: true }));
    return path;
  }

  async #close(): Promise<void> {
    while (this.#cleanups.length > 0) await this.#cleanups.pop()?.();
  }
}
