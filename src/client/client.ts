import type { Description, Readiness } from './answers.ts';
import { queryCall } from './calls.ts';
import { Dataset } from './dataset.ts';
import type { Definition } from './definition.ts';
import type { CallOptions } from './queries.ts';
import { type ClientOptions, Transport } from './transport.ts';

/** The way to one Rankline service. It holds no connection of its own, so there is nothing to close. */
export class Client {
  readonly #transport: Transport;

  constructor(options: ClientOptions) {
    this.#transport = new Transport(options);
  }

  /** Sends nothing yet. Without a definition, the server's is fetched when first needed, and rows are loosely typed. */
  dataset<const D extends Definition = Definition>(name: string, definition?: D): Dataset<D> {
    return new Dataset(this.#transport, name, definition);
  }

  async list(options: CallOptions = {}): Promise<Description[]> {
    return (await this.#transport.read<{ datasets: Description[] }>(queryCall('GET', '/v1/datasets', options)))
      .datasets;
  }

  /** Resolves if the process is alive. Not retried. */
  health(options: CallOptions = {}): Promise<{ status: 'ok' }> {
    return this.#transport.read({ ...queryCall('GET', '/healthz', options), retries: 0 });
  }

  /** Fails with `unavailable` until the data is recovered. Not retried. */
  ready(options: CallOptions = {}): Promise<Readiness> {
    return this.#transport.read({ ...queryCall('GET', '/readyz', options), retries: 0 });
  }

  /** In the Prometheus text format. */
  metrics(options: CallOptions = {}): Promise<string> {
    return this.#transport.read(queryCall('GET', '/metrics', options), String);
  }

  /** The server's OpenAPI document, as YAML. */
  openapi(options: CallOptions = {}): Promise<string> {
    return this.#transport.read(queryCall('GET', '/openapi.yaml', options), String);
  }
}
