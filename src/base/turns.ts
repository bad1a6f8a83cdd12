/** `earlierFailure` is what the task just before it threw, if it had to wait for one that did. */
type Task<Result> = (earlierFailure: unknown) => Result | Promise<Result>;

/** Runs tasks one at a time, in the order given. Tasks with different keys do not wait for each other. */
export class Turns {
  /** For each key with a task under way, what starts each of those that wait. */
  readonly #queues = new Map<string, ((earlierFailure: unknown) => void)[]>();

  isBusy(key = ''): boolean {
    return this.#queues.has(key);
  }

  /** A task with none before it starts before this returns, and if it returns no promise, it ends then too. */
  async take<Result>(task: Task<Result>, key = ''): Promise<Result> {
    let queue = this.#queues.get(key);
    let failure: unknown;
    if (queue === undefined) {
      queue = [];
      this.#queues.set(key, queue);
    } else failure = await new Promise((start) => queue?.push(start));
    try {
      const result = task(failure);
      failure = undefined;
      return result instanceof Promise ? await result : result;
    } catch (error) {
      failure = error;
      throw error;
    } finally {
      const startNext = queue.shift();
      if (startNext === undefined) this.#queues.delete(key);
      else startNext(failure);
    }
  }

  /** Resolves when the tasks given so far have ended: those of one key, or else all. */
  async settled(key?: string): Promise<void> {
    const keys = key === undefined ? [...this.#queues.keys()] : [key];
    await Promise.all(keys.map((each) => this.take(() => {}, each)));
  }
}
