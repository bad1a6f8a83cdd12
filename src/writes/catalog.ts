import { quote, Refusal } from '../base/errors.ts';
import type { Meter } from '../base/meter.ts';
import type { Steps } from '../base/steps.ts';
import type { Contents, Dataset } from '../dataset/dataset.ts';
import type { LeafStore } from '../tree/leaf-store.ts';
import type { Layout } from '../tree/leaves/layout.ts';
import { applyCommand, type NameState } from './apply.ts';
import type { Applied, ApplyContext } from './applying/edit.ts';
import type { Command, Conditions, Outcome } from './command.ts';
import { withFewerStaleIds } from './planning/delete.ts';
import type { ReceiptStore, Receipts, Remembered } from './receipts.ts';

/** All that is known of one name, fixed: what a snapshot holds. */
export interface Capture extends NameState {
  readonly name: string;
  /** The log position of the last command that changed any of this. Later ones were refused, and would be again. */
  readonly position: number;
  readonly receipts: Receipts | readonly [];
  /** Call it when the capture will be read no more. Until then its version counts against the memory budget. */
  readonly release?: () => void;
}

interface Entry extends NameState {
  readonly position: number;
  readonly receipts: Receipts | null;
  /** What it took when it was last counted, apart from its receipts' pages. */
  readonly memoryBytes: number;
  readonly openBytes: number;
}

/** A command that is being carried out on copies of a version, or has been, and has yet to be logged. */
interface Prepared {
  readonly command: Command;
  readonly version: number;
  /** Those of the version's trees. A tree that is emptied, even for a moment, gets a new one. */
  readonly layouts: readonly Layout[];
  applied: Applied | null;
  unpin(): void;
}

type Uncounted = Omit<Entry, 'memoryBytes' | 'openBytes'>;

/** What a name takes for good, here and in a folder's listing, and what holds its receipts' pages. Both are measured. */
const NAME_BYTES = 600;
const RECEIPTS_BYTES = 1200;
const BARE_KEY_BYTES = 48;

const UNUSED: NameState = { version: 0, dataset: null };

/** Every dataset by name: the state that the log's commands build. */
export class Catalog implements ApplyContext {
  readonly leaves: LeafStore;
  readonly receiptStore: ReceiptStore;
  readonly #entries = new Map<string, Entry>();
  /** Goes up with each change to any dataset, or to how it is held. */
  changes = 0;
  /** The names that have changed, for whoever packs leaves to take from here. */
  readonly changed = new Set<string>();
  readonly meter = null;
  /** See `ApplyContext`. */
  readonly makeRoom: (bytes: number) => boolean;
  readonly #beingWritten = new Set<string>();
  readonly #prepared = new Map<string, Prepared>();
  #entryBytes = 0;

  constructor(receiptStore: ReceiptStore, leaves: LeafStore, makeRoom = (_bytes: number): boolean => true) {
    this.receiptStore = receiptStore;
    this.leaves = leaves;
    this.makeRoom = makeRoom;
  }

  /** Of all names, their datasets and their remembered answers. */
  get memoryBytes(): number {
    return this.#entryBytes + this.receiptStore.memoryBytes;
  }

  /** Every name that was ever written to, dropped ones too. */
  names(): string[] {
    return [...this.#entries.keys()].sort();
  }

  datasets(): Dataset[] {
    return [...this.#entries.values()].flatMap(({ dataset }) => dataset ?? []);
  }

  /** See `Dataset` for how long the result is valid. */
  dataset(name: string): Dataset | null {
    return this.#entries.get(name)?.dataset ?? null;
  }

  version(name: string): number {
    return this.#entries.get(name)?.version ?? 0;
  }

  position(name: string): number {
    return this.#entries.get(name)?.position ?? 0;
  }

  receipts(name: string): Receipts | null {
    return this.#entries.get(name)?.receipts ?? null;
  }

  /** The first outcome of a write that is being repeated. */
  remembered({ dataset, idempotency }: Conditions): Steps<Outcome> | null {
    if (idempotency === null) return null;
    const receipt = this.receipts(dataset)?.find(idempotency.key);
    if (receipt === undefined) return null;
    if (idempotency.fingerprint.startsWith(receipt.fingerprint)) return firstOutcome(receipt);
    const detail = `Idempotency-Key ${quote(idempotency.key)} was used for another request; give each write its own.`;
    throw new Refusal('idempotency_key_reused', detail);
  }

  /**
   * Carries out a command on copies, under a meter, and publishes nothing: what it takes is its price. If `apply` is
   * given the same command next, it only publishes that work. `abandon` must follow in any case.
   */
  *prepare(command: Command, meter: Meter): Steps<Outcome> {
    const { version, dataset } = this.#entries.get(command.dataset) ?? UNUSED;
    const bytesBefore = dataset?.memoryBytes ?? 0;
    const layouts = dataset?.trees.map(({ shape }) => shape.layout) ?? [];
    const prepared: Prepared = { command, version, layouts, applied: null, unpin: dataset?.pin() ?? ((): void => {}) };
    this.#prepared.set(command.dataset, prepared);
    const context = { leaves: this.leaves, meter, makeRoom: (): boolean => true };
    const applied = yield* meter.run(applyCommand({ version, dataset }, command, context));
    const keyBytes =
      command.idempotency !== null && this.#wouldKeepMoreKeys(command.dataset, applied) ? BARE_KEY_BYTES : 0;
    meter.raiseTo(Math.max(0, (applied.dataset?.memoryBytes ?? 0) - bytesBefore) + keyBytes);
    // A small write is done again in place, so that its price is only what it adds.
    if (applied.isInPlace) this.abandon(command.dataset);
    else meter.expect(0);
    prepared.applied = applied;
    return applied.outcome;
  }

  /** Lets go of what was prepared for the name, unless it has been applied. */
  abandon(name: string): void {
    const prepared = this.#takePrepared(name);
    if (prepared?.version !== this.version(name)) return;
    // Its categories may have gone into the dictionaries that all versions share, so they are counted again.
    this.changed.add(name);
    this.repack(name, (dataset) => {
      for (const [at, { shape }] of dataset.trees.entries()) shape.layout = prepared.layouts[at];
      return dataset;
    });
  }

  /** Applies a command, or throws a `Refusal`. Commands for one name must run one after another, in log order. */
  *apply(command: Command, position: number): Steps<Outcome> {
    const remembered = this.remembered(command);
    if (remembered !== null) return yield* remembered;
    const steps = this.#applyAlone(command, position);
    const first = steps.next();
    if (first.done) return first.value;
    this.#beingWritten.add(command.dataset);
    try {
      yield;
      return yield* steps;
    } finally {
      this.#beingWritten.delete(command.dataset);
    }
  }

  /** May be called at any time: a write under way is simply not in it. */
  capture(name: string): Capture {
    const entry = this.#entries.get(name);
    if (entry === undefined) return { ...UNUSED, name, position: 0, receipts: [] };
    const { version, dataset, position, receipts } = entry;
    return { name, version, dataset, position, receipts: receipts?.copy() ?? [], release: dataset?.pin() };
  }

  /** Replaces all that is known of the name. No write to it may be under way. */
  restore({ name, version, dataset, position, receipts }: Capture): void {
    this.#publish(name, { version, dataset, position, receipts: 'add' in receipts ? receipts : null });
  }

  /** Lets `change` hold the name's rows in another way. Returns false, without calling it, while a write is under way. */
  repack(name: string, change: (dataset: Dataset) => Contents): boolean {
    if (this.#beingWritten.has(name) || this.#prepared.has(name)) return false;
    const entry = this.#entries.get(name);
    if (entry?.dataset)
      this.#count(name, { ...entry, dataset: entry.dataset.next(entry.dataset.version, change(entry.dataset)) });
    return true;
  }

  *#applyAlone(command: Command, position: number): Steps<Outcome> {
    const { dataset: name, idempotency } = command;
    const entry = this.#entries.get(name);
    const state = entry ?? UNUSED;
    const prepared = this.#prepared.get(name)?.command === command ? this.#takePrepared(name) : undefined;
    const done = prepared?.version === state.version ? prepared.applied : null;
    const { dataset, outcome } = done ?? (yield* applyCommand(state, command, this));
    const { version } = outcome;
    const receipts = entry?.receipts ?? (idempotency === null ? null : this.receiptStore.create());
    receipts?.keep(dataset?.definition.spec.keepKeys);
    const recording = idempotency === null ? undefined : receipts?.add({ ...idempotency, outcome });
    this.#publish(name, { version, dataset, position, receipts });
    // Only now may it pause: the old version's nodes may have been changed.
    if (recording !== undefined) yield* recording;
    for (let tidied = dataset; tidied?.staleIds !== undefined; ) {
      yield;
      tidied = tidied.next(version, withFewerStaleIds(tidied, tidied.staleIds));
      this.#publish(name, { version, dataset: tidied, position, receipts });
    }
    return outcome;
  }

  #wouldKeepMoreKeys(name: string, { dataset }: Applied): boolean {
    const { length = 0, bareKeys = 0 } = this.receipts(name) ?? {};
    return length + bareKeys < (dataset?.definition.spec.keepKeys ?? 0);
  }

  #takePrepared(name: string): Prepared | undefined {
    const prepared = this.#prepared.get(name);
    this.#prepared.delete(name);
    prepared?.unpin();
    return prepared;
  }

  #publish(name: string, entry: Uncounted): void {
    this.changed.add(name);
    this.#count(name, entry);
  }

  #count(name: string, { version, dataset, position, receipts }: Uncounted): void {
    const before = this.#entries.get(name);
    const memoryBytes = NAME_BYTES + (receipts === null ? 0 : RECEIPTS_BYTES) + (dataset?.memoryBytes ?? 0);
    const openBytes = dataset?.openBytes ?? 0;
    this.#entries.set(name, { version, dataset, position, receipts, memoryBytes, openBytes });
    this.#entryBytes += memoryBytes - (before?.memoryBytes ?? 0);
    this.leaves.openBytes += openBytes - (before?.openBytes ?? 0);
    this.changes++;
  }
}

function* firstOutcome({ version, outcome }: Remembered): Steps<Outcome> {
  const first = outcome && (yield* outcome());
  if (first !== null) return { ...first, isReplayed: true };
  throw new Refusal(
    'answer_forgotten',
    `This write was applied before, as version ${version}, and is not applied again. ` +
      (outcome === null
        ? 'Only the latest writes have their answers kept.'
        : 'There was no room to keep its answer; a service with a data folder would have kept it.'),
  );
}
