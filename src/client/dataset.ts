import type { Alteration, Altered } from './altered.ts';
import type * as Answers from './answers.ts';
import { fileCall, jsonCall, queryCall } from './calls.ts';
import { checkCondition, checkedOptions, checkRows } from './check-options.ts';
import { DatasetReader } from './dataset-reader.ts';
import type { Definition, Epoch, Id, InOrder, NewRow, OrderName, Row } from './definition.ts';
import { stringify } from './json.ts';
import { type Link, QUOTED } from './link.ts';
import { DEFINITION } from './option-names.ts';
import type * as Queries from './queries.ts';
import type { Exactly, Units } from './queries.ts';
import { checkStorable } from './row-codec.ts';

/** The server gives an upload as long. */
const LONG_TIMEOUT_MS = 30 * 60_000;

interface RowOptions extends Queries.WriteOptions {
  readonly epoch?: Epoch;
  readonly set?: object;
  readonly if?: object;
}

function expectEmpty(text: string): void {
  if (text !== '') throw new SyntaxError('The answer should have no body.');
}

/** The calls on one dataset: its reads, and these writes. `Client.dataset` makes one. */
export class Dataset<D extends Definition = Definition> extends DatasetReader<D> {
  readonly #link: Link;

  constructor(link: Link) {
    super(link);
    this.#link = link;
  }

  /** Creates the dataset, or checks that the one that exists has this definition. */
  async create(options: Queries.WriteOptions = {}, ...surplus: []): Promise<Answers.Description> {
    const given = checkedOptions('create', options, surplus);
    const { transport, path, given: definition } = this.#link;
    if (definition === undefined) throw new TypeError('create needs client.dataset(name, definition).');
    const members = Object.fromEntries(DEFINITION.map((name) => [name, definition[name]]));
    this.#link.forget();
    return transport.write(jsonCall('PUT', path, given, members));
  }

  /**
   * Changes the definition in one write. The answer's `dataset` is a handle with the new types.
   * Its time limit is 30 minutes unless the call gives one.
   */
  async alter<const Steps extends Alteration<D>>(
    steps: Exactly<Steps, Alteration<D>>,
    ...surplus: []
  ): Promise<Answers.Description & { readonly dataset: Dataset<Altered<D, Steps>> }> {
    const given = { timeoutMs: LONG_TIMEOUT_MS, ...checkedOptions<Alteration<D>>('alter', steps, surplus) };
    const columns = [given.add ?? []].flat();
    checkStorable(
      { columns },
      columns.map((column) => ({ [column.name]: column.default })),
    );
    const { description, link } = await this.#link.alter(jsonCall('PATCH', this.#link.path, given));
    return { ...description, dataset: new Dataset(link) };
  }

  async drop(options: Queries.WriteOptions = {}, ...surplus: []): Promise<void> {
    const call = queryCall('DELETE', this.#link.path, checkedOptions('drop', options, surplus));
    this.#link.forget();
    await this.#link.transport.write(call, expectEmpty);
    this.#link.noteDrop();
  }

  /** Puts each row in its place, as if they came one at a time. */
  async insert<Unit extends Units = undefined>(
    rows: readonly NewRow<D, Queries.Given<Unit>>[],
    options: Queries.InsertOptions<D, Unit> = {},
    ...surplus: []
  ): Promise<Answers.Inserted<Row<D, Unit>>> {
    return this.#writeRows(rows, checkedOptions('insert', options, surplus), false);
  }

  /** Replaces all rows in one step. */
  async replace<Unit extends Units = undefined>(
    rows: readonly NewRow<D, Queries.Given<Unit>>[],
    options: Queries.InsertOptions<D, Unit> = {},
    ...surplus: []
  ): Promise<Answers.Inserted<Row<D, Unit>>> {
    return this.#writeRows(rows, checkedOptions('replace', options, surplus), true);
  }

  /** Sends a file as it is. Its time limit is 30 minutes unless the call gives one. */
  async load<Unit extends Units = undefined>(
    file: Queries.FileBody,
    options: Queries.LoadOptions<D, Unit>,
    ...surplus: []
  ): Promise<Answers.Inserted<Row<D, Unit>>> {
    const given = { timeoutMs: LONG_TIMEOUT_MS, ...checkedOptions('load', options, surplus) };
    this.#link.forget();
    // The file may create the dataset, so its definition can be asked for only afterwards.
    return this.#upload(file, given, undefined);
  }

  /** Changes the row that has this id. */
  async patch<Unit extends Units = undefined>(
    id: Id<D, Unit>,
    patch: Queries.Patch<D, Unit>,
    ...surplus: []
  ): Promise<Answers.Placed<Row<D, Unit>>> {
    return this.#change('PATCH', checkedOptions('patch', patch, surplus), { id });
  }

  /** Changes the rows of a selection, all in one write. */
  async update<
    Returning extends boolean = false,
    Unit extends Units = undefined,
    Order extends OrderName<D> = undefined,
  >(
    update: Queries.Choice<InOrder<D, Order>, Returning, Unit> & Queries.Edit<D, Unit> & Queries.Ordered<Order>,
    ...surplus: []
  ): Promise<Answers.Updated<Row<D, Unit>, Returning>> {
    return this.#change('PATCH', checkedOptions('update', update, surplus));
  }

  async delete<
    Returning extends boolean = false,
    Unit extends Units = undefined,
    Order extends OrderName<D> = undefined,
  >(
    deletion: Queries.Deletion<InOrder<D, Order>, Returning, Unit> & Queries.Ordered<Order>,
    ...surplus: []
  ): Promise<Answers.Deleted<Row<D, Unit>, Returning>> {
    return this.#change('DELETE', checkedOptions('delete', deletion, surplus));
  }

  async #writeRows<Answer, Unit extends Units>(
    rows: readonly object[],
    options: Queries.InsertOptions<D, Unit>,
    replace: boolean,
  ): Promise<Answer> {
    checkRows(rows, options);
    const definition = await this.#link.definition(options);
    checkStorable(definition, rows);
    return this.#upload(stringify(rows), { ...options, format: 'json', replace }, definition);
  }

  #upload<Answer, Unit extends Units>(
    file: Queries.FileBody,
    options: Queries.LoadOptions<D, Unit>,
    expected: Definition | undefined,
  ): Promise<Answer> {
    // A server from before `returning` does not know `int64` here.
    const call = fileCall(`${this.#link.path}/rows`, file, options.returning ? { ...options, ...QUOTED } : options);
    return this.#link.transport.write(call, this.#link.decoder(expected, options));
  }

  async #change<Answer>(method: string, options: RowOptions, added: object = {}): Promise<Answer> {
    checkCondition(options.if);
    const definition = await this.#link.definition(options);
    checkStorable(definition, [options.set, options.if]);
    const call = jsonCall(method, `${this.#link.path}/rows`, options, { ...added, ...QUOTED });
    return this.#link.transport.write(call, this.#link.decoder(definition, options));
  }
}
