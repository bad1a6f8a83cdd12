import { type ObjectStore, Objm, setSha256Backend } from '@nats-io/obj';
import type { Broker } from './broker.ts';
import { SNAPSHOT_BUCKET } from './names.ts';
import { isLasting } from './refusals.ts';
import type { StreamShape } from './stream-shape.ts';

setSha256Backend('native');

/** The object store that holds the snapshots of all datasets. No call waits for ever. */
export class Bucket {
  readonly #broker: Broker;
  readonly #objects: Objm;

  constructor(broker: Broker) {
    this.#broker = broker;
    this.#objects = new Objm(broker.client);
  }

  /** One attempt. It may exist already. */
  create(shape: StreamShape): Promise<ObjectStore> {
    return shape.withReplicas((replicas) =>
      this.#objects.create(SNAPSHOT_BUCKET, { replicas, max_bytes: shape.bucketMaxBytes }),
    );
  }

  /** When `pieces` throws, what was stored of them is removed. */
  async put(name: string, pieces: AsyncIterable<Uint8Array>, shape: StreamShape): Promise<void> {
    const store = await this.#broker.persist(() => this.create(shape), isLasting);
    await store.put({ name }, ReadableStream.from(pieces), { timeout: this.#broker.tuning.patienceMs });
  }

  /** Resolves only if the whole object came and its SHA-256 is right. */
  async get(name: string, take: (piece: Uint8Array) => void): Promise<void> {
    const result = await (await this.#open()).get(name);
    if (result === null) throw new Error('it is not in the object store');
    // The same error comes out of the reader.
    result.error.catch(() => {});
    const reader = result.data.getReader();
    try {
      for (;;) {
        const { done, value } = await this.#inTime(reader.read());
        if (done) return;
        take(value);
      }
    } finally {
      reader.cancel().catch(() => {});
    }
  }

  async remove(name: string): Promise<void> {
    await (await this.#open()).delete(name);
  }

  async removeWhere(isUnwanted: (name: string) => boolean): Promise<void> {
    const store = await this.#open();
    for (const { name } of await this.#inTime(store.list())) if (isUnwanted(name)) await store.delete(name);
  }

  #open(): Promise<ObjectStore> {
    return this.#objects.open(SNAPSHOT_BUCKET, false);
  }

  /** The client waits for missing chunks without end. */
  #inTime<Result>(work: Promise<Result>): Promise<Result> {
    const { closed, tuning } = this.#broker;
    return new Promise((resolve, reject) => {
      const giveUp = (): void => reject(new Error('the object store stopped sending; chunks may be missing'));
      const timer = setTimeout(giveUp, tuning.patienceMs).unref();
      closed.addEventListener('abort', giveUp);
      work.then(resolve, reject).finally(() => {
        clearTimeout(timer);
        closed.removeEventListener('abort', giveUp);
      });
    });
  }
}
