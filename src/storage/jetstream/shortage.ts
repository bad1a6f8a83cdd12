import type { Refusal } from '../../base/errors.ts';
import type { Broker } from './broker.ts';
import { FULL_SUBJECT } from './names.ts';
import { lastingRefusal, noRoom } from './refusals.ts';

export const SERVERS_FULL = 'its servers are out of storage';

/**
 * Whether a NATS server has lately been out of storage. A clustered one says so to a single write and then stops
 * leading, which looks like any election. So the node that was told passes the news on.
 */
export class Shortage {
  readonly #broker: Broker;
  #heardAt = Number.NEGATIVE_INFINITY;

  constructor(broker: Broker) {
    this.#broker = broker;
    broker.connection.subscribe(FULL_SUBJECT, {
      callback: (error) => {
        if (error === null) this.renew();
      },
    });
  }

  /** Whether it is the likely reason that JetStream does not answer. Other streams lose their leaders seconds later. */
  get explainsSilence(): boolean {
    const { isConnected, tuning } = this.#broker;
    return isConnected && performance.now() - this.#heardAt < 2 * tuning.patienceMs;
  }

  /** The answer to a write that failed with this error, or null if trying again may help. */
  refusalFor(error: unknown): Refusal | null {
    return lastingRefusal(error) ?? (this.explainsSilence ? noRoom(SERVERS_FULL) : null);
  }

  report(): void {
    this.renew();
    if (this.#broker.isConnected) this.#broker.connection.publish(FULL_SUBJECT);
  }

  renew(): void {
    this.#heardAt = performance.now();
  }
}
