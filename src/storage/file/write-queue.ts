import type { Command, Outcome } from '../../writes/command.ts';
import { writeRecord } from '../codec/command-codec.ts';
import { FieldWriter } from '../codec/field-writer.ts';
import type { StagedSegment } from './staged-segment.ts';

/** About as much as a disk writes in the time that it takes to start a segment. A larger record is staged. */
export const GROUP_BYTES = 4 * 1024 * 1024;
/** Records up to this size join a group even when it is full. */
const SMALL_RECORD_BYTES = 4096;

export class Write {
  staged: StagedSegment | null = null;
  resolve!: (outcome: Outcome) => void;
  reject!: (error: unknown) => void;
  readonly outcome = new Promise<Outcome>((resolve, reject) => {
    this.resolve = resolve;
    this.reject = reject;
  });
  readonly command: Command;
  readonly bytes: number;

  constructor(command: Command, bytes: number) {
    this.command = command;
    this.bytes = bytes;
  }
}

/** The writes that wait for the disk. They leave in order for each name, but one name's may pass another's. */
export class WriteQueue {
  writes: Write[] = [];
  /** Of the writes added since a group was last taken, which as a rule are the next group. */
  readonly #records = new FieldWriter();
  #recordCount = 0;

  add(command: Command): Write {
    const write = new Write(command, writeRecord(this.#records, command));
    this.#recordCount++;
    this.writes.push(write);
    return write;
  }

  /** Those that may make up the next group. A staged one is alone in its group. */
  ready(): Write[] {
    const heldNames = new Set<string>();
    let groupBytes = 0;
    const ready = this.writes.filter(({ command, bytes, staged }) => {
      const fits = groupBytes === 0 || bytes <= SMALL_RECORD_BYTES || groupBytes + bytes <= GROUP_BYTES;
      const isReady = fits && staged?.isWriting !== true && !heldNames.has(command.dataset);
      if (isReady) groupBytes += bytes;
      else heldNames.add(command.dataset);
      return isReady;
    });
    return ready[0]?.staged ? [ready[0]] : ready;
  }

  /** Removes the writes, and returns their records. */
  take(group: readonly Write[]): Uint8Array[] {
    const isAll = group.length === this.writes.length;
    const isEncoded = isAll && group.length === this.#recordCount;
    const records = this.#records.take();
    this.#recordCount = 0;
    const taken = new Set(isAll ? [] : group);
    this.writes = isAll ? [] : this.writes.filter((write) => !taken.has(write));
    return isEncoded ? records : recordsOf(group);
  }
}

export function recordsOf(writes: readonly Write[]): Uint8Array[] {
  const records = new FieldWriter();
  for (const { command } of writes) writeRecord(records, command);
  return records.take();
}
