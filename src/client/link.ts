import type { AnswerColumns } from './answer-columns.ts';
import type { Description } from './answers.ts';
import { jsonCall, queryCall } from './calls.ts';
import type { Definition, Epoch } from './definition.ts';
import { RanklineError } from './error.ts';
import type { ReadOptions } from './queries.ts';
import { RowCodec } from './row-codec.ts';
import { type Call, datasetPath, type Transport } from './transport.ts';

export const QUOTED = { int64: 'string' } as const;

type Options = ReadOptions & { readonly epoch?: Epoch; readonly order?: string };

/** Undefined for an order that the definition lacks, as one from before the order was added does. */
function sortByOf({ sortBy, orders }: Definition, { order }: Options): readonly string[] | undefined {
  if (order == null) return sortBy;
  return orders != null && Object.hasOwn(orders, order) ? [orders[order]].flat() : undefined;
}

/** A change of definition that a client has sent. It has no definition while its outcome is unknown. */
interface SentAlteration {
  readonly definition?: Definition;
}

/** What the handles of one client share. */
export interface Shared {
  readonly transport: Transport;
  /** The latest for each dataset, by name. */
  readonly changes: Map<string, SentAlteration>;
}

/**
 * A handle's way to its dataset, and the definition that it reads answers by. One that the caller gave is trusted until
 * this client changes the dataset. Any other is fetched anew when an answer does not fit it.
 */
export class Link {
  readonly name: string;
  readonly path: string;
  readonly transport: Transport;
  readonly given: Definition | undefined;
  readonly #shared: Shared;
  #known: Definition | undefined;
  #isTrusted: boolean;
  #seenChange: SentAlteration | undefined;

  constructor(shared: Shared, name: string, given: Definition | undefined) {
    this.name = name;
    this.path = datasetPath(name);
    this.transport = shared.transport;
    this.given = given;
    this.#shared = shared;
    this.#known = given;
    this.#isTrusted = given !== undefined;
    this.#seenChange = shared.changes.get(name);
  }

  async describe({ signal, timeoutMs, minVersion }: ReadOptions): Promise<Description> {
    this.#catchUp();
    const seen = this.#seenChange;
    const options: ReadOptions = { signal, timeoutMs, minVersion };
    const description = await this.transport.read<Description>(queryCall('GET', this.path, options));
    this.#catchUp();
    // A change that came meanwhile may be newer than this answer.
    if (!this.#isTrusted && seen === this.#seenChange) this.#known = structuredClone(description);
    return description;
  }

  async definition(options: ReadOptions): Promise<Definition> {
    this.#catchUp();
    return this.#known ?? this.describe(options);
  }

  /** For a write that may create the dataset, or the start of an answer too long to check. */
  forget(): void {
    this.#catchUp();
    if (!this.#isTrusted) this.#known = undefined;
  }

  noteDrop(): void {
    this.#shared.changes.delete(this.name);
    this.forget();
  }

  /** Sends a change of definition, and tells every handle of this client on the dataset. */
  async alter(call: Call): Promise<{ description: Description; link: Link }> {
    const { changes } = this.#shared;
    changes.set(this.name, {});
    try {
      const description = await this.transport.write<Description>(call);
      const definition = structuredClone(description);
      changes.set(this.name, { definition });
      return { description, link: new Link(this.#shared, this.name, definition) };
    } catch (error) {
      // It may have been applied all the same.
      changes.set(this.name, {});
      throw error;
    }
  }

  /** A read whose answer holds no values. */
  async read<Answer>(route: string, options: ReadOptions, added?: object): Promise<Answer> {
    return this.transport.read(jsonCall('POST', `${this.path}/${route}`, options, added));
  }

  async readRows<Answer>(
    route: string,
    options: Options,
    added: object = {},
    columnsOf?: AnswerColumns,
  ): Promise<Answer> {
    const call = jsonCall('POST', `${this.path}/${route}`, options, { ...added, ...QUOTED });
    return this.transport.read(call, this.decoder(await this.definition(options), options, columnsOf));
  }

  /** Reads an answer by the definition that was known when it was asked for, if there was one and it fits. */
  decoder(
    expected: Definition | undefined,
    options: Options,
    columnsOf?: AnswerColumns,
  ): (text: string) => Promise<unknown> {
    const codecOf = (definition: Definition): RowCodec => {
      const sorted = { columns: definition.columns, sortBy: sortByOf(definition, options) ?? [] };
      return new RowCodec({ ...sorted, columns: columnsOf?.(sorted) ?? sorted.columns }, options.epoch);
    };
    return async (text) => {
      const codec = codecOf(expected ?? { columns: [], sortBy: [] });
      const answer = codec.parse(text);
      this.#catchUp();
      const isKnown = expected !== undefined && sortByOf(expected, options) !== undefined;
      if ((this.#isTrusted && isKnown) || codec.fits(answer)) return codec.revive(answer);
      const fresh = await this.describe({ ...options, minVersion: answer.version }).then(codecOf, (error: unknown) => {
        // The call itself succeeded, though the dataset has been dropped since.
        if (error instanceof RanklineError && error.code === 'dataset_not_found') return codec;
        throw error;
      });
      return fresh.revive(fresh.parse(text));
    };
  }

  #catchUp(): void {
    const change = this.#shared.changes.get(this.name);
    if (change === this.#seenChange) return;
    this.#seenChange = change;
    this.#known = change?.definition;
    this.#isTrusted = false;
  }
}
