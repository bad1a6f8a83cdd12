import { Refusal } from '../base/errors.ts';
import type { Command, Outcome } from '../writes/command.ts';
import type { Applier } from './applier.ts';
import type { Log, LogStatus } from './log.ts';

const CLOSING = 'The service is shutting down.';

/** Orders writes and keeps nothing. */
export class MemoryLog implements Log {
  readonly isReplicated = false;
  readonly #applier: Applier;
  #position = 0;
  #isClosed = false;

  constructor(applier: Applier) {
    this.#applier = applier;
  }

  async open(): Promise<void> {}

  append(command: Command): Promise<Outcome> {
    if (this.#isClosed) return Promise.reject(new Refusal('unavailable', CLOSING));
    return this.#applier.apply(command, ++this.#position);
  }

  async catchUp(): Promise<void> {}

  refusalFor(): null {
    return null;
  }

  status(): LogStatus {
    return { ready: true, writesStopped: this.#isClosed ? CLOSING : null };
  }

  close(): Promise<void> {
    this.#isClosed = true;
    return this.#applier.settled();
  }
}
