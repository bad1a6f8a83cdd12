import type { Refusal } from '../base/errors.ts';
import type { Command, Outcome } from '../writes/command.ts';

/** The part of pino that storage uses. */
export interface Logger {
  info(fields: object, message: string): void;
  warn(fields: object, message: string): void;
  error(fields: object, message: string): void;
}

/** What a log reports for /metrics. */
export interface LogObserver {
  /** One sync to disk, or one publish to the stream. */
  synced(seconds: number): void;
}

export interface LogStatus {
  /** False while reads would be wrong or missing: before recovery or the first catching up has ended. */
  readonly ready: boolean;
  /** Why writes are refused for now, or null. */
  readonly writesStopped: string | null;
  /** By dataset, how many records are known to be in the log but not applied here. Replicated logs only. */
  readonly lag?: ReadonlyMap<string, number>;
}

/**
 * Puts writes in one order for each dataset, keeps them as well as its form can, and applies them to a `Catalog`
 * through an `Applier`. A command is kept before it is applied, and applied before `append` settles.
 */
export interface Log {
  /** Whether other processes append to it too. */
  readonly isReplicated: boolean;
  /** Brings the catalog up to date with what is kept. Nothing else but `status` and `close` is called before it ends. */
  open(): Promise<void>;
  /**
   * Rejects with the `Refusal` that applying threw, or with `unavailable` or `out_of_space` when the command could not
   * be kept. Commands for one dataset are applied in the order of the calls.
   */
  append(command: Command): Promise<Outcome>;
  /** Resolves once every write to the name that was acknowledged anywhere before this call has been applied here. */
  catchUp(name: string): Promise<void>;
  /** Why this process does not serve the name, or null when it does. Called for each request. */
  refusalFor(name: string): Refusal | null;
  status(): LogStatus;
  /** Lets the writes under way finish, and refuses later ones. */
  close(): Promise<void>;
}
