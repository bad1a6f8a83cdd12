import type { Broker } from './broker.ts';
import type { ClusterOptions } from './options.ts';
import { hasCode } from './refusals.ts';

const CLUSTER_REPLICAS = 3;

/** How this node makes the streams and the bucket that do not exist yet. */
export class StreamShape {
  /** -1 is no limit. */
  readonly maxBytes: number;
  readonly bucketMaxBytes: number;
  readonly #broker: Broker;
  readonly #replicas: number | undefined;

  constructor(broker: Broker, { replicas, maxBytes, bucketMaxBytes }: ClusterOptions) {
    this.#broker = broker;
    this.#replicas = replicas;
    this.maxBytes = maxBytes ?? -1;
    this.bucketMaxBytes = bucketMaxBytes ?? this.maxBytes;
  }

  async withReplicas<Made>(make: (replicas: number) => Promise<Made>): Promise<Made> {
    if (this.#replicas !== undefined) return make(this.#replicas);
    // A lone leaf node has a cluster's name too, so only JetStream can tell.
    return make(this.#broker.connection.info?.cluster ? CLUSTER_REPLICAS : 1).catch((error) => {
      if (hasCode(error, 'notClustered')) return make(1);
      throw error;
    });
  }
}
