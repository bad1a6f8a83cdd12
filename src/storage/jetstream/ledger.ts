import type { LogRecord } from './record.ts';

/** Decides what a log means, so changing it needs a new record format. */
export const REMEMBERED_WRITERS = 1024;

/** A batch whose commit has not come. */
export interface OpenBatch {
  readonly writer: string;
  readonly batch: number;
  readonly parts: readonly Uint8Array[];
}

/** A writer's latest batch, and the position where that began. */
interface Latest {
  readonly writer: string;
  readonly batch: number;
  readonly position: number;
}

export interface LedgerState {
  /** The longest silent first. */
  readonly writers: readonly Latest[];
  /** The greatest such position among the writers that have been forgotten. */
  readonly forgottenAt: number;
  readonly open: readonly OpenBatch[];
}

/**
 * Joins records into batches, each at most once and in its writer's order, however late or often a record was sent.
 * It looks at nothing but the records, so every node decides alike. JetStream's own check forgets after two minutes.
 */
export class Ledger {
  readonly #writers: Map<string, Latest>;
  readonly #open: Map<string, OpenBatch & { readonly parts: Uint8Array[] }>;
  #forgottenAt: number;

  constructor({ writers, forgottenAt, open }: LedgerState = { writers: [], forgottenAt: 0, open: [] }) {
    this.#writers = new Map(writers.map((latest) => [latest.writer, latest]));
    this.#open = new Map(open.map((batch) => [batch.writer, { ...batch, parts: [...batch.parts] }]));
    this.#forgottenAt = forgottenAt;
  }

  get open(): Iterable<OpenBatch> {
    return this.#open.values();
  }

  /** The bodies of the batch that this record commits, or null. */
  take(record: LogRecord, position: number): Uint8Array[] | null {
    const { kind, writer, batch, index, body } = record;
    if (kind === 'snapshot') return null;
    if (kind !== 'abandon' && index === 0 && this.#isNew(record)) this.#begin(record, position);
    const open = this.#open.get(writer);
    if (open?.batch !== batch) return null;
    if (kind === 'abandon') this.#open.delete(writer);
    if (kind === 'abandon' || index !== open.parts.length) return null;
    open.parts.push(body);
    if (kind === 'part') return null;
    this.#open.delete(writer);
    return open.parts;
  }

  /** Unaffected by later records. */
  capture(): LedgerState {
    return {
      writers: [...this.#writers.values()],
      forgottenAt: this.#forgottenAt,
      open: Array.from(this.#open.values(), (batch) => ({ ...batch, parts: [...batch.parts] })),
    };
  }

  #isNew({ writer, batch, basis }: LogRecord): boolean {
    const latest = this.#writers.get(writer);
    // An earlier copy would stand after `basis`, so its writer cannot be among those forgotten up to there.
    return latest === undefined ? basis >= this.#forgottenAt : batch > latest.batch;
  }

  #begin({ writer, batch }: LogRecord, position: number): void {
    this.#writers.delete(writer);
    this.#writers.set(writer, { writer, batch, position });
    this.#open.set(writer, { writer, batch, parts: [] });
    for (const [oldest, latest] of this.#writers) {
      if (this.#writers.size <= REMEMBERED_WRITERS) break;
      this.#writers.delete(oldest);
      this.#open.delete(oldest);
      this.#forgottenAt = latest.position;
    }
  }
}
