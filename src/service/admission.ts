import { Refusal } from '../base/errors.ts';
import { Meter } from '../base/meter.ts';
import { pace } from '../base/pace.ts';
import { Turns } from '../base/turns.ts';
import type { Applier } from '../storage/applier.ts';
import type { Log } from '../storage/log.ts';
import { type Command, freesRoom, type Outcome, Outgrown, rowsWorked } from '../writes/command.ts';
import { footprintOf, repeatedBytesOf } from '../writes/footprint.ts';
import type { MemoryBudget } from './memory-budget.ts';
import type { RequestReservation } from './request-reservation.ts';

/** Generous bounds may take this share of the free memory between them, so that they crowd out no other request. */
const BOUNDS_SHARE = 1 / 4;
/** A replica catches up before it judges a write that may take more than this. */
const MOST_UNCHECKED_BYTES = 16 * 1024 * 1024;
/** So often a write names the version that it was priced at, which earlier releases understand too; then its rows. */
const PINNED_ATTEMPTS = 2;
const ATTEMPTS = 6;
/** How many more rows than it was priced for such a write has room reserved for. */
const SLACK_SHARE = 1 / 8;
const LEAST_SLACK_ROWS = 16;

/** One name's writes that have gone to the log, and are not yet applied. */
interface Pending {
  writes: number;
  rows: number;
  bytes: number;
  onNone: (() => void) | null;
}

/**
 * Lets a write go to the log once the budget has room for it, whatever is applied before it. Where a generous bound
 * fits, writes go side by side. Any other has its dataset to itself, and is priced by being carried out on copies.
 */
export class Admission {
  readonly #log: Log;
  readonly #applier: Applier;
  readonly #budget: MemoryBudget;
  readonly #turns = new Turns();
  readonly #pending = new Map<string, Pending>();
  #boundBytes = 0;

  constructor(log: Log, applier: Applier, budget: MemoryBudget) {
    this.#log = log;
    this.#applier = applier;
    this.#budget = budget;
  }

  /** As `Log.append`, or refuses for lack of memory. */
  append(command: Command, reservation: RequestReservation): Promise<Outcome> {
    const isFirst = !this.#turns.isBusy(command.dataset);
    return (
      (isFirst ? this.#appendByBound(command, reservation, false) : null) ?? this.#appendInTurn(command, reservation)
    );
  }

  async #appendInTurn(command: Command, reservation: RequestReservation): Promise<Outcome> {
    const name = command.dataset;
    await this.#log.catchUp(name);
    // In a list, so that a write that goes by its bound does not hold the turn until it is applied.
    const [outcome] = await this.#turns.take(async () => {
      return [this.#appendByBound(command, reservation, true) ?? (await this.#appendByPrice(command, reservation))];
    }, name);
    return outcome;
  }

  /** Null if the bound will not do. */
  #appendByBound(command: Command, reservation: RequestReservation, hasCaughtUp: boolean): Promise<Outcome> | null {
    const name = command.dataset;
    const dataset = this.#applier.catalog.dataset(name);
    const pending = this.#pending.get(name) ?? { writes: 0, rows: 0, bytes: 0, onNone: null };
    const { rows, bytes, mostBytes } = footprintOf(dataset, command, pending);
    if (this.#log.isReplicated) {
      const isOpenEnded = command.kind === 'patchSelection' && command.paging.limit > LEAST_SLACK_ROWS;
      if (repeatedBytesOf(dataset, command) > 0) return null;
      if (!hasCaughtUp && (isOpenEnded || mostBytes > MOST_UNCHECKED_BYTES)) return null;
    }
    if (mostBytes > 0 && !this.#reserveBound(mostBytes, reservation)) return null;
    const outcome = this.#log.append(command);
    if (pending.writes === 0) this.#pending.set(name, pending);
    const count = (times: number): void => {
      pending.writes += times;
      pending.rows += times * rows;
      pending.bytes += times * bytes;
      this.#boundBytes += times * mostBytes;
    };
    const leave = (): void => {
      count(-1);
      reservation.release(mostBytes);
      if (pending.writes > 0) return;
      this.#pending.delete(name);
      pending.onNone?.();
    };
    count(1);
    outcome.then(leave, leave);
    return outcome;
  }

  #reserveBound(bytes: number, reservation: RequestReservation): boolean {
    const budget = this.#budget;
    const isRoomy = this.#boundBytes + bytes <= (budget.spareBytes + this.#boundBytes) * BOUNDS_SHARE;
    if (!isRoomy || !budget.hasRoomFor(bytes)) return false;
    try {
      reservation.reserve(bytes);
      return true;
    } catch (error) {
      if (isForLackOfMemory(error)) return false;
      throw error;
    }
  }

  async #appendByPrice(command: Command, reservation: RequestReservation): Promise<Outcome> {
    const name = command.dataset;
    const { catalog } = this.#applier;
    const pending = this.#pending.get(name);
    if (pending !== undefined) await new Promise<void>((resolve) => (pending.onNone = resolve));
    for (let attempt = 1; ; attempt++) {
      await this.#applier.settled(name);
      if (catalog.remembered(command) !== null) return this.#log.append(command);
      const meter = new Meter(reservation);
      let guarded: Command | null = null;
      try {
        guarded = await this.#prepare(command, meter, attempt);
        return await this.#log.append(guarded);
      } catch (error) {
        if (guarded === null && isForLackOfMemory(error)) {
          // A delete goes ahead without room: it is then applied in place.
          catalog.abandon(name);
          if (this.#budget.forgetSummaries() && attempt < ATTEMPTS) continue;
          if (freesRoom(command)) return this.#log.append(command);
        }
        const isPinned = guarded !== null && guarded.ifMatch !== command.ifMatch;
        const isOvertaken = isPinned
          ? error instanceof Refusal && error.code === 'version_mismatch'
          : error instanceof Outgrown;
        if (!isOvertaken || attempt === ATTEMPTS) throw error;
        await this.#log.catchUp(name);
      } finally {
        catalog.abandon(name);
        reservation.release(meter.peakBytes);
      }
    }
  }

  /** Resolves to the command to log. */
  async #prepare(command: Command, meter: Meter, attempt: number): Promise<Command> {
    const { catalog } = this.#applier;
    const name = command.dataset;
    const [version, repeatedBytes] = [catalog.version(name), repeatedBytesOf(catalog.dataset(name), command)];
    const outcome = await pace(catalog.prepare(command, meter));
    if (!this.#log.isReplicated) return command;
    // Every node applies what it reads back, and other nodes' writes may come first.
    catalog.abandon(name);
    if (repeatedBytes === 0) return command;
    if (attempt <= PINNED_ATTEMPTS) return { ...command, ifMatch: [version] };
    const rows = rowsWorked(outcome);
    const slackRows = Math.max(LEAST_SLACK_ROWS, Math.ceil(rows * SLACK_SHARE));
    meter.raiseTo(meter.peakBytes + Math.ceil(slackRows * (rows === 0 ? repeatedBytes : meter.peakBytes / rows)));
    return { ...command, mostRows: rows + slackRows };
  }
}

function isForLackOfMemory(error: unknown): boolean {
  return error instanceof Refusal && (error.code === 'out_of_space' || error.code === 'unavailable');
}
