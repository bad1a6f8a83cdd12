import { Refusal } from '../base/errors.ts';
import { formatBytes, MEMORY_SHARE, RUNTIME_BYTES } from '../base/limits.ts';
import { allocations } from '../base/memory.ts';
import { Scratchpad } from '../base/scratchpad.ts';

/** Garbage is collected by force from this share of the container on, and writes are refused from the next. */
const COLLECTING_SHARE = 0.75;
const REFUSING_SHARE = 0.9;
/** A small budget implies a container with too little room for a runtime that has been at work. */
const LEAST_SPARE_BYTES = 256 * 1024 * 1024;
/** With less allocated since the last, a collection would not free enough to pay for its pause. */
const LEAST_GAIN_BYTES = 16 * 1024 * 1024;
const LEAST_GAIN_SHARE = 1 / 32;
const LEAST_CHECKED_BYTES = 256 * 1024;
const RETRY_MS = 1000;

/** What only the owner of a process may do. An embedded app has none, and leaves its garbage to V8. */
export interface Runtime {
  /** Tunes the process for a memory budget. */
  fitTo(budgetBytes: number): void;
  /** At once, at the price of a pause and of slower code for a while. */
  collectGarbage(): void;
  collectGently(): Promise<void>;
  residentBytes(): number;
}

/** The backstop for what the budget cannot count: it keeps the whole process within the container that the budget implies. */
export class Collector {
  readonly #runtime: Runtime;
  readonly #containerBytes: number;
  #residentBytes = 0;
  #mappedAtLast = 0;
  #residentAtLast = 0;
  #lastMs = 0;

  constructor(runtime: Runtime, budgetBytes: number) {
    this.#runtime = runtime;
    runtime.fitTo(budgetBytes);
    this.#containerBytes = Math.max(budgetBytes / MEMORY_SHARE + RUNTIME_BYTES, budgetBytes + LEAST_SPARE_BYTES);
  }

  get isNearLimit(): boolean {
    return this.#residentBytes > this.#containerBytes * COLLECTING_SHARE;
  }

  async collectGently(): Promise<void> {
    await this.#runtime.collectGently();
    this.#noteCollected();
  }

  #collect(): void {
    Scratchpad.dropSpare();
    this.#runtime.collectGarbage();
    this.#noteCollected();
  }

  #noteCollected(): void {
    this.#residentBytes = this.#runtime.residentBytes();
    this.#mappedAtLast = allocations.mappedBytes;
    this.#residentAtLast = this.#residentBytes;
    this.#lastMs = performance.now();
  }

  /** Collects if the process, with so many bytes more, would be near its limit. */
  look(comingBytes = 0): void {
    this.#residentBytes = this.#runtime.residentBytes();
    if (this.#residentBytes + comingBytes <= this.#containerBytes * COLLECTING_SHARE) return;
    const gainBytes = Math.max(
      allocations.mappedBytes - this.#mappedAtLast,
      this.#residentBytes - this.#residentAtLast,
    );
    const isLastChance = !this.#fits(comingBytes) && performance.now() - this.#lastMs > RETRY_MS;
    if (gainBytes >= Math.max(LEAST_GAIN_BYTES, this.#containerBytes * LEAST_GAIN_SHARE) || isLastChance)
      this.#collect();
  }

  /** `letGo` gives up what else can be, and says whether there was any. */
  makeRoom(bytes: number, letGo: () => boolean): boolean {
    if (bytes >= LEAST_CHECKED_BYTES || !this.#fits(bytes)) this.look(bytes);
    if (!this.#fits(bytes) && letGo()) this.#collect();
    return this.#fits(bytes);
  }

  /** As `makeRoom`, but refuses. */
  checkRoomFor(bytes: number, letGo: () => boolean): void {
    if (this.makeRoom(bytes, letGo)) return;
    throw new Refusal(
      'unavailable',
      `The request needs ${formatBytes(bytes)} more, but the process takes ${formatBytes(this.#residentBytes)} of the ` +
        `${formatBytes(this.#containerBytes * REFUSING_SHARE)} that it may with this --max-memory. Some of that is being freed; try again shortly.`,
    );
  }

  #fits(bytes: number): boolean {
    return this.#residentBytes + bytes <= this.#containerBytes * REFUSING_SHARE;
  }
}
