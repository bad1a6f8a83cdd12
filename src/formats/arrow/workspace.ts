import { type Limits, tooLarge } from '../../base/limits.ts';
import { BULK, type Memory } from '../../base/memory.ts';
import { Pacer } from '../../base/pace.ts';
import type { Reservation } from '../../base/reservation.ts';
import type { Steps } from '../../base/steps.ts';
import type { ReadContext } from '../upload.ts';

/** Texts up to this size may be repeated freely: the count of rows bounds the work. */
const SHORT_TEXT_BYTES = 256;

/** Accounts for the time and memory that reading one body takes. */
export class Workspace {
  readonly limits: Limits;
  readonly reservation: Reservation;
  readonly memory: Memory;
  readonly pacer = new Pacer();
  /** Memory for buffers that are let go once converted. */
  heldBytes = 0;
  #reservedBytes = 0;
  #decompressedBytes = 0;
  #longTextBytes = 0;
  #decompressedBeforePasses: number | null = null;

  constructor({ limits, reservation, memory = BULK }: Pick<ReadContext, 'limits' | 'reservation' | 'memory'>) {
    this.limits = limits;
    this.reservation = reservation;
    this.memory = memory;
  }

  /** An reservation only grows, so it is charged for the most that is held at once. */
  hold(bytes: number): void {
    this.heldBytes += bytes;
    if (this.heldBytes <= this.#reservedBytes) return;
    this.reservation.reserve(this.heldBytes - this.#reservedBytes);
    this.#reservedBytes = this.heldBytes;
  }

  release(bytes: number): void {
    this.heldBytes -= bytes;
  }

  /** The limits are on a body, however often it is gone through. */
  startPass(): void {
    this.#decompressedBeforePasses ??= this.#decompressedBytes;
    this.#decompressedBytes = this.#decompressedBeforePasses;
    this.#longTextBytes = 0;
  }

  countDecompressed(bytes: number): void {
    this.#decompressedBytes += bytes;
    this.checkSize(this.#decompressedBytes);
  }

  /** Dictionaries and views let a small body repeat a long text without end, which is compression of a kind. */
  countText(bytes: number): void {
    if (bytes > this.limits.valueBytes) throw tooLarge('A value', 'valueBytes', this.limits.valueBytes);
    if (bytes <= SHORT_TEXT_BYTES) return;
    this.#longTextBytes += bytes;
    this.checkSize(this.#longTextBytes);
  }

  checkSize(bytes: number): void {
    if (bytes > this.limits.fileBytes) throw tooLarge('The expanded Arrow data', 'fileBytes', this.limits.fileBytes);
  }

  /** As `pace`, but on one clock for all the body's work, however small its batches. */
  async run(steps: Steps): Promise<void> {
    for (let done = false; !done; ) {
      done = steps.next().done === true;
      if (!this.pacer.due) continue;
      await this.pacer.rest();
      this.reservation.checkWanted();
    }
  }
}
