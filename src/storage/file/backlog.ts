import type { Command } from '../../writes/command.ts';
import { SegmentUse } from './segment-use.ts';

/** Replaying a record costs about as much as inserting this many rows of a batch. */
const ROWS_PER_RECORD = 8;

/** What the log holds that a checkpoint would trim. */
export class Backlog {
  /** Oldest first. */
  readonly segments: SegmentUse[] = [];
  /** The cost of replaying it, in rows. */
  work = 0;
  drops = 0;
  /** The names that it has commands for, each with the number of its latest. */
  readonly #names = new Map<string, number>();
  #added = 0;

  get bytes(): number {
    return this.segments.reduce((sum, { bytes }) => sum + bytes, 0);
  }

  get lastSegment(): SegmentUse {
    return this.segments[this.segments.length - 1];
  }

  get names(): Iterable<string> {
    return this.#names.keys();
  }

  startSegment(firstPosition: number): void {
    this.segments.push(new SegmentUse(firstPosition));
  }

  /** For a segment that has been rewritten. */
  replace(use: SegmentUse): void {
    this.segments[this.segments.findIndex(({ firstPosition }) => firstPosition === use.firstPosition)] = use;
  }

  /** `command` is null for a record that a snapshot already covers. */
  add(name: string, position: number, bytes: number, command: Command | null): void {
    this.lastSegment.add(name, position, bytes, command === null);
    this.work += ROWS_PER_RECORD + (command?.kind === 'insert' ? command.rows.count : 0);
    if (command?.kind === 'drop') this.drops++;
    if (command !== null) this.#names.set(command.dataset, ++this.#added);
  }

  addWork(rows: number): void {
    this.work += rows;
  }

  /** Returns the way to take off what is here now, leaving what is added meanwhile. The last segment must be new. */
  mark(): () => void {
    const { work, drops } = this;
    const sealedCount = this.segments.length - 1;
    const added = this.#added;
    return () => {
      this.segments.splice(0, sealedCount);
      this.work -= work;
      this.drops -= drops;
      for (const [name, latest] of this.#names) if (latest <= added) this.#names.delete(name);
    };
  }
}
