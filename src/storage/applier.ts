import { Refusal } from '../base/errors.ts';
import { pace } from '../base/pace.ts';
import { Turns } from '../base/turns.ts';
import type { Capture, Catalog } from '../writes/catalog.ts';
import type { Command, Outcome } from '../writes/command.ts';
import { Waiters } from './waiters.ts';

type Fail = (error: unknown) => never;

/** Applies commands to a catalog: in order for each name, with a big one delaying no reader and no other name. */
export class Applier {
  readonly catalog: Catalog;
  readonly #turns = new Turns();
  readonly #waiters = new Map<string, Waiters>();

  constructor(catalog: Catalog) {
    this.catalog = catalog;
  }

  /** A small command with none before it is applied before this returns. An error that is no refusal ends the process. */
  apply(command: Command, position: number): Promise<Outcome> {
    return this.#runInTurn(command, position, crashUnlessRefusal);
  }

  /** For a caller that stops serving the name after an error that is no refusal, which then only rejects. */
  tryApply(command: Command, position: number): Promise<Outcome> {
    return this.#runInTurn(command, position, rethrow);
  }

  /** As `Catalog.restore`, for a name that requests may be waiting on. */
  restore(capture: Capture): void {
    this.catalog.restore(capture);
    this.#wake(capture.name);
  }

  /** Resolves when all commands given so far have been applied or refused. */
  settled(name?: string): Promise<void> {
    return this.#turns.settled(name);
  }

  /** Resolves to whether the name reached the version in time. */
  async reaches(name: string, version: number, waitMs: number): Promise<boolean> {
    if (this.catalog.version(name) >= version) return true;
    const waiters = this.#waiters.get(name) ?? new Waiters();
    this.#waiters.set(name, waiters);
    const due = performance.now() + waitMs;
    const timer = setTimeout(() => waiters.expire(due), waitMs);
    const hasReached = await waiters.wait(version, due);
    clearTimeout(timer);
    if (this.#waiters.get(name)?.isEmpty) this.#waiters.delete(name);
    return hasReached;
  }

  /** A command that ends at once takes no turn: a map that is added to and emptied for each write makes lasting garbage. */
  async #runInTurn(command: Command, position: number, fail: Fail): Promise<Outcome> {
    const name = command.dataset;
    if (this.#turns.isBusy(name)) return this.#turns.take(() => this.#run(command, position, fail), name);
    const result = this.#run(command, position, fail);
    return result instanceof Promise ? this.#turns.take(() => result, name) : result;
  }

  #run(command: Command, position: number, fail: Fail): Outcome | Promise<Outcome> {
    const announce = (outcome: Outcome): Outcome => {
      this.#wake(command.dataset);
      return outcome;
    };
    try {
      const result = pace(this.catalog.apply(command, position));
      return result instanceof Promise ? result.then(announce, fail) : announce(result);
    } catch (error) {
      return fail(error);
    }
  }

  #wake(name: string): void {
    this.#waiters.get(name)?.reach(this.catalog.version(name));
  }
}

function rethrow(error: unknown): never {
  throw error;
}

/** After any other error the dataset may no longer be what its log says, and a crash is better than a wrong answer. */
function crashUnlessRefusal(error: unknown): never {
  if (!(error instanceof Refusal)) {
    process.nextTick(() => {
      throw error;
    });
  }
  throw error;
}
