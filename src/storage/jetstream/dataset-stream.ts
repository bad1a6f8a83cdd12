import { randomUUID } from 'node:crypto';
import {
  AckPolicy,
  type ConsumerMessages,
  DeliverPolicy,
  DiscardPolicy,
  JetStreamApiCodes,
  JetStreamApiError,
  RetentionPolicy,
  StorageType,
  type StoredMsg,
} from '@nats-io/jetstream';
import { nanos } from '@nats-io/transport-node';
import type { Broker } from './broker.ts';
import { type Names, namesOf } from './names.ts';
import { HEADER_BYTES, markOf } from './record.ts';

const MAX_BODY_BYTES = 256 * 1024;
const NATS_HEADER_ROOM = 256;
/** With the size of a body, this bounds what is on its way to a node for one dataset. */
const READ_AHEAD_RECORDS = 32;
const HEARTBEAT_MS = 1000;
const CONSUMER_IDLE_MS = 30_000;
const SIGNS_OF_A_LOST_CONSUMER = new Set(['heartbeats_missed', 'consumer_deleted', 'no_responders']);

/** The positions of the first and last records kept. */
export interface Extent {
  readonly first: number;
  readonly last: number;
  /** The stream's own limit, or infinity. */
  readonly maxBytes: number;
}

/** The JetStream stream that is one dataset name's log. Each method is one attempt. */
export class DatasetStream {
  readonly dataset: string;
  readonly names: Names;
  readonly #broker: Broker;

  constructor(broker: Broker, dataset: string) {
    this.#broker = broker;
    this.dataset = dataset;
    this.names = namesOf(dataset);
  }

  /** The most that one record can carry. */
  get bodyBytes(): number {
    const messageBytes = this.#broker.connection.info?.max_payload ?? Infinity;
    return Math.min(MAX_BODY_BYTES, messageBytes - HEADER_BYTES - NATS_HEADER_ROOM);
  }

  /** Null when there is no such stream. */
  async extent(): Promise<Extent | null> {
    try {
      const { state, cluster, config } = await this.#broker.manager.streams.info(this.names.stream);
      // Without a leader any member answers, from what it happens to have.
      if (config.num_replicas > 1 && !cluster?.leader) throw new Error('the stream has no leader');
      return {
        first: state.first_seq,
        last: state.last_seq,
        maxBytes: config.max_bytes > 0 ? config.max_bytes : Infinity,
      };
    } catch (error) {
      if (error instanceof JetStreamApiError && error.code === JetStreamApiCodes.StreamNotFound) return null;
      throw error;
    }
  }

  /** Nodes may do this at the same time. */
  async create(replicas: number, maxBytes: number): Promise<void> {
    await this.#broker.manager.streams.add({
      name: this.names.stream,
      description: `The log of Rankline dataset ${this.dataset}`,
      subjects: [this.names.logSubject, this.names.snapshotSubject],
      num_replicas: replicas,
      max_bytes: maxBytes,
      storage: StorageType.File,
      retention: RetentionPolicy.Limits,
      // At a limit, the default would silently drop the start of the log.
      discard: DiscardPolicy.New,
      deny_delete: true,
    });
  }

  /** Resolves to the record's position. */
  async publish(record: Uint8Array): Promise<number> {
    return (await this.#broker.client.publish(this.names.logSubject, record)).seq;
  }

  /** Fails unless the latest announcement is still the one at `previous`, which is 0 for none. */
  async announce(record: Uint8Array, previous: number): Promise<void> {
    await this.#broker.client.publish(this.names.snapshotSubject, record, {
      expect: { lastSubjectSequence: previous },
    });
  }

  latestAnnouncement(): Promise<StoredMsg | null> {
    return this.#broker.manager.streams.getMessage(this.names.stream, { last_by_subj: this.names.snapshotSubject });
  }

  async has(position: number, mark: string): Promise<boolean> {
    const record = await this.#broker.manager.streams.getMessage(this.names.stream, { seq: position });
    return record !== null && markOf(record.data) === mark;
  }

  /** Removes the records before this one, which stays for nodes to recognise the stream by. */
  async trimBefore(position: number, mark: string): Promise<boolean> {
    // A purge up to 0, 1 or a position past the end erases everything.
    if (position < 2 || !(await this.has(position, mark))) return false;
    return (await this.#broker.manager.streams.purge(this.names.stream, { seq: position })).success;
  }

  /**
   * Records from about this position on: JetStream skips what is missing without a word, so the caller checks each.
   * Ends at the first sign of trouble, where the client's ordered consumer would start again unchecked.
   */
  async read(from: number): Promise<ConsumerMessages> {
    const { manager, client } = this.#broker;
    const info = await manager.consumers.add(this.names.stream, {
      name: `rankline-${randomUUID()}`,
      deliver_policy: DeliverPolicy.StartSequence,
      opt_start_seq: from,
      ack_policy: AckPolicy.None,
      inactive_threshold: nanos(CONSUMER_IDLE_MS),
      mem_storage: true,
      num_replicas: 1,
    });
    const consumer = client.consumers.getConsumerFromInfo(info);
    const messages = await consumer.consume({
      max_messages: READ_AHEAD_RECORDS,
      idle_heartbeat: HEARTBEAT_MS,
      bind: true,
    });
    void (async (): Promise<void> => {
      for await (const { type } of messages.status()) if (SIGNS_OF_A_LOST_CONSUMER.has(type)) messages.stop();
      // If this fails the server removes it, once it has been idle.
      await consumer.delete().catch(() => {});
    })();
    return messages;
  }
}
