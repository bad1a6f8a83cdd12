import type { Command } from '../../writes/command.ts';
import { SegmentUse } from './segment-use.ts';

/** Replaying a record costs about as much as inserting this many rows of a batch. */
const ROWS_PER_RECORD = 8;

/** What the log holds that a checkpoint would trim. */
export class Backlog {
  /** Oldest first. */
  segments: SegmentUse[] = [];
  #lastDropPosition = 0;
  /** The names that it has commands for, each with the position of its latest. */
  readonly #names = new Map<string, number>();

  get bytes(): number {
    return this.segments.reduce((sum, { bytes }) => sum + bytes, 0);
  }

  get work(): number {
    return this.segments.reduce((sum, { work }) => sum + work, 0);
  }

  get hasDrop(): boolean {
    return this.#lastDropPosition >= this.segments[0].firstPosition;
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
    const index = this.segments.findIndex(({ firstPosition }) => firstPosition === use.firstPosition);
    use.work = this.segments[index].work;
    this.segments[index] = use;
  }

  /** `command` is null for a record that a snapshot already covers. */
  add(name: string, position: number, bytes: number, command: Command | null): void {
    this.lastSegment.add(name, position, bytes, command === null);
    this.lastSegment.work += ROWS_PER_RECORD + (command?.kind === 'insert' ? command.rows.count : 0);
    if (command?.kind === 'drop') this.#lastDropPosition = position;
    if (command !== null) this.#names.set(command.dataset, position);
  }

  /** Takes off the segments before the one that starts at `first`. */
  trim(first: number): void {
    this.segments = this.segments.filter(({ firstPosition }) => firstPosition >= first);
    for (const [name, latest] of this.#names) if (latest < first) this.#names.delete(name);
  }
}
