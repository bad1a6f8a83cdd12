import type { Description, Readiness } from './answers.ts';
import { queryCall } from './calls.ts';
import { checkClientArguments, checkedOptions, checkHandleArguments } from './check-options.ts';
import { Dataset } from './dataset.ts';
import type { Definition } from './definition.ts';
import { Link, type Shared } from './link.ts';
import type { CallOptions } from './queries.ts';
import { type ClientOptions, Transport } from './transport.ts';

/** The way to one Rankline service. It holds no connection of its own, so there is nothing to close. */
export class Client {
  readonly #transport: Transport;
  readonly #changes: Shared['changes'] = new Map();

  constructor(options: ClientOptions, ...surplus: []) {
    checkClientArguments(options, surplus);
    this.#transport = new Transport(options);
  }

  /** Sends nothing yet. Without a definition, the server's is fetched when first needed, and rows are loosely typed. */
  dataset<const D extends Definition = Definition>(name: string, definition?: D, ...surplus: []): Dataset<D> {
    checkHandleArguments(definition, surplus);
    return new Dataset(new Link({ transport: this.#transport, changes: this.#changes }, name, definition));
  }

  async list(options: CallOptions = {}, ...surplus: []): Promise<Description[]> {
    const call = queryCall('GET', '/v1/datasets', checkedOptions('list', options, surplus));
    return (await this.#transport.read<{ datasets: Description[] }>(call)).datasets;
  }

  /** Resolves if the process is alive. Not retried. */
  async health(options: CallOptions = {}, ...surplus: []): Promise<{ status: 'ok' }> {
    const call = queryCall('GET', '/healthz', checkedOptions('health', options, surplus));
    return this.#transport.read({ ...call, retries: 0 });
  }

  /** Fails with `unavailable` until the data is recovered. Not retried. */
  async ready(options: CallOptions = {}, ...surplus: []): Promise<Readiness> {
    const call = queryCall('GET', '/readyz', checkedOptions('ready', options, surplus));
    return this.#transport.read({ ...call, retries: 0 });
  }

  /** In the Prometheus text format. */
  async metrics(options: CallOptions = {}, ...surplus: []): Promise<string> {
    return this.#transport.read(queryCall('GET', '/metrics', checkedOptions('metrics', options, surplus)), String);
  }

  /** The server's OpenAPI document, as YAML. */
  async openapi(options: CallOptions = {}, ...surplus: []): Promise<string> {
    return this.#transport.read(queryCall('GET', '/openapi.yaml', checkedOptions('openapi', options, surplus)), String);
  }
}
