import type { Refusal } from '../../base/errors.ts';
import { kept } from '../../base/kept.ts';
import { rest } from './broker.ts';
import { Bucket } from './bucket.ts';
import { CreationStatus } from './creation-status.ts';
import { DatasetStream, type Extent } from './dataset-stream.ts';
import { reasonOf } from './faults.ts';
import { HeldDataset } from './held-dataset.ts';
import type { Member } from './member.ts';
import { ALL_LOG_SUBJECTS, datasetOf } from './names.ts';
import type { Placement } from './placement.ts';
import { isLasting, notApplied, whyForbidden } from './refusals.ts';

const STREAM_CREATED = '$JS.EVENT.ADVISORY.STREAM.CREATED.';
const TICK_MS = 250;

/** The datasets that a node holds, as it finds their streams or makes them. */
export class Holdings {
  readonly creationStatus: CreationStatus;
  readonly #member: Member;
  readonly #placement: Placement;
  readonly #held = new Map<string, HeldDataset>();
  #hasListed = false;

  constructor(member: Member, placement: Placement) {
    this.#member = member;
    this.#placement = placement;
    this.creationStatus = new CreationStatus(member);
  }

  get all(): ReadonlyMap<string, HeldDataset> {
    return this.#held;
  }

  /** Resolves once the datasets that exist have caught up or cannot, or the log is closing. */
  async open(): Promise<void> {
    const { broker, logger, closing } = this.#member;
    // The notice is quick but may be lost; the list is sure.
    broker.connection.subscribe(`${STREAM_CREATED}*`, {
      callback: (error, message) => {
        if (error === null) this.#found(message.subject.slice(STREAM_CREATED.length));
      },
    });
    while (!this.#hasListed && !closing.aborted) {
      await broker
        .persist(() => this.#list())
        .catch(
          (error) =>
            closing.aborted || logger.warn({ reason: whyForbidden(error) ?? reasonOf(error) }, 'waiting for JetStream'),
        );
    }
    void this.#repeat(TICK_MS, () => {
      for (const held of this.#held.values()) held.tick(TICK_MS);
    });
    void this.#repeat(broker.tuning.pollMs, () => this.#poll());
    void this.#repeat(broker.tuning.pollMs, async () => {
      // One at a time: there may be thousands.
      for (const held of this.#held.values()) if (!closing.aborted) await held.tidy();
    });
    await Promise.all(Array.from(this.#held.values(), ({ follower }) => follower.started));
  }

  /** Asks NATS where the name's stream ends, and holds it if there is one. */
  async locate(name: string): Promise<Extent | null> {
    const { broker } = this.#member;
    const extent = await broker.persist(
      () => new DatasetStream(broker, name).extent(),
      (error) => this.#isFinal(name, error),
    );
    if (extent !== null) this.#hold(name);
    return extent;
  }

  async create(name: string): Promise<HeldDataset> {
    const { broker, shape } = this.#member;
    const stream = new DatasetStream(broker, name);
    const create = async (): Promise<void> => {
      if ((await stream.extent()) !== null) return;
      // First, or datasets could take all the account's streams, and no drop would have a snapshot to trim behind.
      // A dataset works without it, and each snapshot tries again and reports the cause.
      await new Bucket(broker).create(shape).catch(() => {});
      await shape
        .withReplicas((replicas) => stream.create(replicas, shape.maxBytes))
        .catch(async (error) => {
          // Another node may have taken the account's last stream for this very name.
          if (!isLasting(error) || (await stream.extent()) === null) throw error;
        });
      this.creationStatus.made();
    };
    await broker
      .persist(create, (error) => this.#isFinal(name, error))
      .catch((error: unknown) => {
        this.creationStatus.failed(error);
        throw error;
      });
    return this.#hold(name);
  }

  /** What to tell a write for which `locate` or `create` failed. */
  refusalFor(error: unknown): Refusal {
    const reason = `NATS did not provide the dataset's stream (${reasonOf(error)})`;
    return this.#member.shortage.refusalFor(error) ?? notApplied(reason);
  }

  #isFinal(name: string, error: unknown): boolean {
    return this.#held.get(name)?.publishStatus.isFinal(error) ?? this.#member.shortage.refusalFor(error) !== null;
  }

  async #list(): Promise<void> {
    for await (const stream of this.#member.broker.manager.streams.names(ALL_LOG_SUBJECTS)) this.#found(stream);
    this.#hasListed = true;
  }

  async #poll(): Promise<void> {
    if (!this.#member.broker.isConnected) return;
    // The next round makes up for a failure.
    await Promise.allSettled([
      this.#list(),
      this.creationStatus.poll(),
      ...Array.from(this.#held.values(), (held) => held.poll()),
    ]);
  }

  #found(stream: string): void {
    const name = datasetOf(stream);
    if (name !== null && this.#placement.holds(name)) this.#hold(name);
  }

  #hold(name: string): HeldDataset {
    return kept(this.#held, name, () => new HeldDataset(this.#member, name, this.#hasListed));
  }

  async #repeat(ms: number, work: () => void | Promise<void>): Promise<void> {
    const { closed } = this.#member.broker;
    for (await rest(ms, closed); !closed.aborted; await rest(ms, closed)) await work();
  }
}
