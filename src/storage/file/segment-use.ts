import type { Command } from '../../writes/command.ts';

/** A record that stands in for another is this much longer than its name. */
const STAND_IN_BYTES = 7;

/** Whose records fill one segment. */
export class SegmentUse {
  readonly firstPosition: number;
  bytes = 0;
  /** The cost of replaying it, in rows. */
  work = 0;
  /** What thinning would save on the records that were covered when they were counted. */
  #coveredBytes = 0;
  /** The other records by name: where they start, and what thinning would save on them. */
  readonly #shares = new Map<string, { readonly from: number; bytes: number }>();

  constructor(firstPosition: number) {
    this.firstPosition = firstPosition;
  }

  add(name: string, position: number, bytes: number, isCovered: boolean): void {
    this.bytes += bytes;
    const saved = Math.max(0, bytes - name.length - STAND_IN_BYTES);
    if (isCovered) {
      this.#coveredBytes += saved;
      return;
    }
    const share = this.#shares.get(name);
    if (share === undefined) this.#shares.set(name, { from: position, bytes: saved });
    else share.bytes += saved;
  }

  /** How many of the writes it takes. It takes any number while all its records are for one name. */
  countFitting(writes: readonly { command: Command; bytes: number }[], mostBytes: number): number {
    const name = writes[0].command.dataset;
    let isShared = this.#shares.size > Number(this.#shares.has(name));
    let roomBytes = mostBytes - this.bytes;
    const count = writes.findIndex(({ command, bytes }) => {
      isShared ||= command.dataset !== name;
      roomBytes -= bytes;
      return isShared && roomBytes < 0;
    });
    return count < 0 ? writes.length : count;
  }

  bytesOf(name: string): number {
    return this.#shares.get(name)?.bytes ?? 0;
  }

  /** About what thinning would save, given the position of each name's snapshot. */
  spareBytes(positionOf: (name: string) => number): number {
    let spare = this.#coveredBytes;
    for (const [name, { from, bytes }] of this.#shares) if (from <= positionOf(name)) spare += bytes;
    return spare;
  }
}
