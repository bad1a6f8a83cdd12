import { totalmem } from 'node:os';
import { Refusal } from '../base/errors.ts';
import {
  formatBytes,
  LEAST_MEMORY_BYTES,
  MEMORY_SHARE,
  READ_HEADROOM_SHARE,
  RECEIPT_MEMORY_SHARE,
  RUNTIME_BYTES,
} from '../base/limits.ts';
import { forgetSummaries } from '../tree/summaries/summaries.ts';
import type { Catalog } from '../writes/catalog.ts';
import type { Collector } from './collector.ts';
import { OldVersions } from './old-versions.ts';

/** Open leaves may take this share of the budget, while it has that much to spare. */
const OPEN_SHARE = 1 / 8;
/** With less free, a smaller request would hardly fit either. */
const LEAST_USEFUL_BYTES = 16 * 1024;

export function defaultBudgetBytes(limitBytes = Math.min(process.constrainedMemory() || Infinity, totalmem())): number {
  return Math.max(LEAST_MEMORY_BYTES, Math.floor((limitBytes - RUNTIME_BYTES) * MEMORY_SHARE));
}

/** `grow` is for requests that add data. `pass` is for those that only need room while they run. */
export type Purpose = 'grow' | 'pass';

/** An answer that is being printed or sent. */
interface LongAnswer {
  /** Ends it, which then holds nothing. */
  cut(): void;
}

/** Counts the datasets, their old versions and all that requests under way hold against one limit. */
export class MemoryBudget {
  answerBytes = 0;
  readonly limitBytes: number;
  readonly oldVersions: OldVersions;
  readonly #catalog: Catalog;
  readonly #collector: Collector | null;
  readonly #held = { grow: 0, pass: 0 };
  /** How far past the limit reads and deletes may go while they work, and answers again while they are sent. */
  readonly #headroom: number;
  /** What each holds. The one that has waited longest for its reader is first. */
  readonly #answers = new Map<LongAnswer, number>();

  constructor(limitBytes: number, catalog: Catalog, collector: Collector | null) {
    this.limitBytes = limitBytes;
    this.#headroom = Math.max(LEAST_MEMORY_BYTES, limitBytes * READ_HEADROOM_SHARE);
    this.oldVersions = new OldVersions(catalog);
    this.#catalog = catalog;
    this.#collector = collector;
  }

  get inFlightBytes(): number {
    return this.#held.grow + this.#held.pass + this.answerBytes;
  }

  /** What is left if old versions are not counted. */
  get spareBytes(): number {
    return (
      this.limitBytes - this.#catalog.memoryBytes - this.inFlightBytes + Math.min(this.answerBytes, this.#headroom)
    );
  }

  /** By how much open leaves may grow; negative when some should be packed. */
  get openRoom(): number {
    const { openBytes } = this.#catalog.leaves;
    return Math.min(this.limitBytes * OPEN_SHARE, (this.spareBytes + openBytes) / 4) - openBytes;
  }

  hasRoomFor(bytes: number): boolean {
    const room = this.spareBytes - bytes;
    return room >= 0 && (this.oldVersions.mostBytes <= room || this.oldVersions.bytes <= room);
  }

  take(purpose: Purpose, bytes: number, alreadyHeld: number, advice = ''): void {
    if (purpose === 'grow') this.#makeRoom(bytes, alreadyHeld, advice);
    else if (!this.hasRoomFor(bytes)) this.#checkHeadroom(bytes, alreadyHeld, advice);
    this.#held[purpose] += bytes;
  }

  giveBack(purpose: Purpose, bytes: number): void {
    this.#held[purpose] -= bytes;
  }

  /** Refuses a read whose answer finds that the others have their share. Those can then double without being cut. */
  admitAnswer(answer: LongAnswer): void {
    const othersBytes = this.answerBytes - (this.#answers.get(answer) ?? 0);
    if (othersBytes < this.#headroom / 2 + Math.max(0, this.spareBytes) / 4) return;
    throw new Refusal(
      'unavailable',
      `Answers that are still being read hold ${formatBytes(othersBytes)}, which is their share of --max-memory; try again shortly.`,
    );
  }

  /** Says what an answer holds now. It is too late to refuse that, so others are cut if there is no room. */
  holdAnswer(answer: LongAnswer, bytes: number): void {
    const growth = bytes - (this.#answers.get(answer) ?? 0);
    this.answerBytes += growth;
    this.#answers.delete(answer);
    if (growth > 0) this.#cutAnswersFor(0);
    if (bytes > 0) this.#answers.set(answer, bytes);
  }

  /** For after a read's turn. Within it the version is not pinned, so the read would lose those that it is using. */
  limitSummaries(): void {
    if (this.spareBytes < -this.#headroom / 2) this.forgetSummaries();
  }

  /** Takes back what answers have borrowed of the budget, until so much is spare. */
  #cutAnswersFor(bytes: number): void {
    for (const answer of this.#answers.keys()) {
      if (this.answerBytes <= this.#headroom || bytes <= this.spareBytes) return;
      answer.cut();
      this.oldVersions.cutReaders++;
    }
  }

  #makeRoom(bytes: number, alreadyHeld: number, advice: string): void {
    if (bytes > this.spareBytes) this.forgetSummaries();
    if (bytes <= this.spareBytes + this.answerBytes - this.#headroom) this.#cutAnswersFor(bytes);
    if (bytes > this.spareBytes) throw this.#refusalFor(bytes, alreadyHeld, advice);
    if (!this.oldVersions.shrinkTo(this.spareBytes - bytes)) {
      throw new Refusal('unavailable', 'A snapshot holds the memory that this write needs; try again shortly.');
    }
    this.#collector?.checkRoomFor(bytes, () => this.oldVersions.cutOldest());
  }

  /** Reads and deletes have room past the limit, so that they work when the data fills it. */
  #checkHeadroom(bytes: number, alreadyHeld: number, advice: string): void {
    if (this.#held.pass + bytes <= this.#headroom) return;
    throw alreadyHeld + bytes > this.#headroom ? this.#refusalFor(bytes, alreadyHeld, advice) : crowdedOut();
  }

  /** Returns whether that freed any memory. The next read that needs them works them out again. */
  forgetSummaries(): boolean {
    const catalog = this.#catalog;
    const bytesBefore = catalog.memoryBytes;
    for (const name of catalog.names()) {
      const dataset = catalog.dataset(name);
      if (dataset === null || dataset.isPinned || dataset.trees.every((tree) => tree.summaryBytes === 0)) continue;
      catalog.repack(name, (contents) => {
        for (const tree of contents.trees) forgetSummaries(tree);
        return contents;
      });
    }
    return catalog.memoryBytes < bytesBefore;
  }

  #refusalFor(bytes: number, alreadyHeld: number, advice: string): Refusal {
    const othersBytes = this.#held.grow + this.#held.pass - alreadyHeld;
    // Its whole need is not known yet. One that needs more than all the others may never fit, and must not go on trying.
    if (bytes <= this.spareBytes + othersBytes && alreadyHeld + bytes <= othersBytes) return crowdedOut();
    const { memoryBytes, receiptStore } = this.#catalog;
    const isAdvisable = advice !== '' && this.spareBytes + alreadyHeld >= LEAST_USEFUL_BYTES;
    const keepsManyKeys = receiptStore.memoryBytes > this.limitBytes * RECEIPT_MEMORY_SHARE;
    return new Refusal(
      'out_of_space',
      `The request needs ${formatBytes(alreadyHeld + bytes)} or more, but the memory limit is ${formatBytes(this.limitBytes)} (--max-memory), ` +
        `of which data takes ${formatBytes(memoryBytes)} and other requests ${formatBytes(this.inFlightBytes - alreadyHeld)}.` +
        ` ${isAdvisable ? `${advice} Otherwise delete` : 'Delete'} some rows, or raise the limit.` +
        (keepsManyKeys
          ? ` Idempotency keys take ${formatBytes(receiptStore.memoryBytes)}; lowering keepKeys frees some.`
          : ''),
    );
  }
}

function crowdedOut(): Refusal {
  return new Refusal('unavailable', 'Other requests hold the memory that this one needs; try again shortly.');
}
