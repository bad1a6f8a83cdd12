import { aggregateColumns, listOf, rollingColumns, shiftColumns } from './answer-columns.ts';
import type * as Answers from './answers.ts';
import { jsonCall } from './calls.ts';
import { checkedOptions } from './check-options.ts';
import type {
  Definition,
  Epoch,
  Flat,
  GroupKey,
  Id,
  InOrder,
  Key,
  Names,
  OrderName,
  Selected,
  Shifted,
  SortColumn,
} from './definition.ts';
import { linesOf } from './lines.ts';
import { type Link, QUOTED } from './link.ts';
import type { AggregatePage, RollingPage, UnitOf } from './measured.ts';
import type * as Queries from './queries.ts';
import type { ExactlyFiltered, Units } from './queries.ts';
import { checkStorable, RowCodec } from './row-codec.ts';

type Ons<D extends Definition> = SortColumn<D> | undefined;
type Filters = object | undefined;
type Shown<D extends Definition, Name, Unit> = Flat<Selected<D, Name, Unit>>;
type RangePage<D extends Definition, Name, Unit, On, Filter> = Answers.Page<
  Shown<D, Name, Unit>,
  Answers.Extent<On, Filter>
>;
type ShiftPage<
  D extends Definition,
  Name,
  Moved extends string,
  Suffix extends string,
  Unit,
  On,
  Filter,
> = Answers.Page<Flat<Selected<D, Name, Unit> & Shifted<D, Moved, Suffix, Unit>>, Answers.Extent<On, Filter>>;

/** `minVersion` keeps a later page from coming from a replica that is behind an earlier one. */
async function* pagesOf<Query extends object, Page extends Answers.Paged>(
  query: Query,
  read: (query: Query) => Promise<Page>,
): AsyncGenerator<Page, void> {
  for (let page = await read(query); ; ) {
    const { next: cursor, version: minVersion } = page;
    yield page;
    if (cursor === null) return;
    page = await read({ ...query, cursor, minVersion });
  }
}

/** The reads of one dataset. Each method gathers `surplus` arguments only to refuse them. */
export class DatasetReader<D extends Definition> {
  readonly name: string;
  readonly #link: Link;

  constructor(link: Link) {
    this.name = link.name;
    this.#link = link;
  }

  async describe(options: Queries.ReadOptions = {}, ...surplus: []): Promise<Answers.Description> {
    return this.#link.describe(checkedOptions('describe', options, surplus));
  }

  async search<Unit extends Units = undefined, Order extends OrderName<D> = undefined>(
    key: Key<InOrder<D, Order>, Unit>,
    options: Queries.ReadOptions & Queries.Timed<Unit> & Queries.Ordered<Order> = {},
    ...surplus: []
  ): Promise<Answers.Bounds> {
    return this.#link.read('search', checkedOptions('search', options, surplus), { key });
  }

  async searchMany<
    Side extends 'lower' | 'upper' = 'lower' | 'upper',
    Unit extends Units = undefined,
    Order extends OrderName<D> = undefined,
  >(
    keys: readonly Key<InOrder<D, Order>, Unit>[],
    options: Queries.ReadOptions & Queries.Timed<Unit> & { readonly side?: Side } & Queries.Ordered<Order> = {},
    ...surplus: []
  ): Promise<Flat<Answers.Versioned & Record<Side, number[]>>> {
    return this.#link.read('search', checkedOptions('searchMany', options, surplus), { keys });
  }

  async range<
    Name extends Names<D> = Names<D>,
    Unit extends Units = undefined,
    On extends Ons<InOrder<D, Order>> = undefined,
    Filter extends Filters = undefined,
    Order extends OrderName<D> = undefined,
  >(
    query: Queries.PageQuery<InOrder<D, Order>, Name, Unit, On, Filter> & Queries.Ordered<Order> = {},
    ...surplus: []
  ): Promise<RangePage<D, Name, Unit, On, Filter>> {
    return this.#link.readRows('range', checkedOptions('range', query, surplus));
  }

  /** Every page of a range; `limit` is the size of each. */
  async *rangePages<
    Name extends Names<D> = Names<D>,
    Unit extends Units = undefined,
    On extends Ons<InOrder<D, Order>> = undefined,
    Filter extends Filters = undefined,
    Order extends OrderName<D> = undefined,
  >(
    query: Queries.PageQuery<InOrder<D, Order>, Name, Unit, On, Filter> & Queries.Ordered<Order> = {},
    ...surplus: []
  ): AsyncGenerator<RangePage<D, Name, Unit, On, Filter>, void> {
    yield* pagesOf(checkedOptions('rangePages', query, surplus), (each) =>
      this.range<Name, Unit, On, Filter, Order>(each),
    );
  }

  async shift<
    Moved extends Names<D>,
    Name extends Names<D> = Names<D>,
    Suffix extends string = '_shifted',
    Unit extends Units = undefined,
    On extends Ons<InOrder<D, Order>> = undefined,
    Filter extends Filters = undefined,
    Order extends OrderName<D> = undefined,
  >(
    query: Queries.ShiftQuery<InOrder<D, Order>, Name, Moved, Suffix, Unit, On, Filter> & Queries.Ordered<Order>,
    ...surplus: []
  ): Promise<ShiftPage<D, Name, Moved, Suffix, Unit, On, Filter>> {
    const given = checkedOptions('shift', query, surplus);
    const defaults = Object.fromEntries(listOf(given.column).map((name) => [name, given.default]));
    checkStorable(await this.#link.definition(given), [defaults]);
    return this.#link.readRows('shift', given, {}, shiftColumns(given));
  }

  async *shiftPages<
    Moved extends Names<D>,
    Name extends Names<D> = Names<D>,
    Suffix extends string = '_shifted',
    Unit extends Units = undefined,
    On extends Ons<InOrder<D, Order>> = undefined,
    Filter extends Filters = undefined,
    Order extends OrderName<D> = undefined,
  >(
    query: Queries.ShiftQuery<InOrder<D, Order>, Name, Moved, Suffix, Unit, On, Filter> & Queries.Ordered<Order>,
    ...surplus: []
  ): AsyncGenerator<ShiftPage<D, Name, Moved, Suffix, Unit, On, Filter>, void> {
    const given = checkedOptions('shiftPages', query, surplus);
    yield* pagesOf(given, (each) => this.shift<Moved, Name, Suffix, Unit, On, Filter, Order>(each));
  }

  /** A range, with measures over a window that ends at each row. */
  async rolling<
    const Query extends Queries.RollingQuery<InOrder<D, Order>, Epoch>,
    Order extends OrderName<D> = undefined,
  >(
    query: ExactlyFiltered<Query, Queries.RollingQuery<InOrder<D, Order>, UnitOf<Query>> & Queries.Ordered<Order>>,
    ...surplus: []
  ): Promise<RollingPage<D, Query>> {
    const given: Query = checkedOptions('rolling', query, surplus);
    return this.#link.readRows('rolling', given, {}, rollingColumns(given));
  }

  async *rollingPages<
    const Query extends Queries.RollingQuery<InOrder<D, Order>, Epoch>,
    Order extends OrderName<D> = undefined,
  >(
    query: ExactlyFiltered<Query, Queries.RollingQuery<InOrder<D, Order>, UnitOf<Query>> & Queries.Ordered<Order>>,
    ...surplus: []
  ): AsyncGenerator<RollingPage<D, Query>, void> {
    yield* pagesOf(checkedOptions('rollingPages', query, surplus), (each) => this.rolling<Query, Order>(each));
  }

  /** One row of measures for the selection, or one for each of its groups or buckets. */
  async aggregate<
    const Query extends Queries.AggregateQuery<InOrder<D, Order>, Epoch> = Record<never, never>,
    Order extends OrderName<D> = undefined,
  >(
    query?: ExactlyFiltered<Query, Queries.AggregateQuery<InOrder<D, Order>, UnitOf<Query>> & Queries.Ordered<Order>>,
    ...surplus: []
  ): Promise<AggregatePage<InOrder<D, Order>, Query>> {
    const given = checkedOptions<Queries.AggregateQuery<InOrder<D, Order>, Epoch>>('aggregate', query ?? {}, surplus);
    return this.#link.readRows('aggregate', given, {}, aggregateColumns(given));
  }

  async *aggregatePages<
    const Query extends Queries.AggregateQuery<InOrder<D, Order>, Epoch>,
    Order extends OrderName<D> = undefined,
  >(
    query: ExactlyFiltered<Query, Queries.AggregateQuery<InOrder<D, Order>, UnitOf<Query>> & Queries.Ordered<Order>>,
    ...surplus: []
  ): AsyncGenerator<AggregatePage<InOrder<D, Order>, Query>, void> {
    yield* pagesOf(checkedOptions('aggregatePages', query, surplus), (each) => this.aggregate<Query, Order>(each));
  }

  async asof<Name extends Names<D> = Names<D>, Unit extends Units = undefined, Order extends OrderName<D> = undefined>(
    key: Key<InOrder<D, Order>, Unit>,
    options: Queries.AsofOptions<D, Name, Unit> & Queries.Ordered<Order> = {},
    ...surplus: []
  ): Promise<Answers.Match<Shown<D, Name, Unit>>> {
    return this.#link.readRows('asof', checkedOptions('asof', options, surplus), { key });
  }

  async asofMany<
    Name extends Names<D> = Names<D>,
    Unit extends Units = undefined,
    Order extends OrderName<D> = undefined,
  >(
    keys: readonly Key<InOrder<D, Order>, Unit>[],
    options: Queries.AsofOptions<D, Name, Unit> & Queries.Ordered<Order> = {},
    ...surplus: []
  ): Promise<Answers.Matches<Shown<D, Name, Unit>>> {
    return this.#link.readRows('asof', checkedOptions('asofMany', options, surplus), { keys });
  }

  /** The rows whose interval or network holds a point, or meets a stretch. */
  async overlaps<
    Name extends Names<D> = Names<D>,
    Unit extends Units = undefined,
    Order extends OrderName<D> = undefined,
  >(
    query: Queries.OverlapsQuery<InOrder<D, Order>, Name, Unit> & Queries.Ordered<Order>,
    ...surplus: []
  ): Promise<Answers.Overlaps<Shown<D, Name, Unit>>> {
    return this.#link.readRows('overlaps', checkedOptions('overlaps', query, surplus));
  }

  async *overlapsPages<
    Name extends Names<D> = Names<D>,
    Unit extends Units = undefined,
    Order extends OrderName<D> = undefined,
  >(
    query: Queries.OverlapsQuery<InOrder<D, Order>, Name, Unit> & Queries.Ordered<Order>,
    ...surplus: []
  ): AsyncGenerator<Answers.Overlaps<Shown<D, Name, Unit>>, void> {
    yield* pagesOf(checkedOptions('overlapsPages', query, surplus), (each) => this.overlaps<Name, Unit, Order>(each));
  }

  async groups<Unit extends Units = undefined, Order extends OrderName<D> = undefined>(
    query: Queries.GroupsQuery<InOrder<D, Order>, Unit> & Queries.Ordered<Order> = {},
    ...surplus: []
  ): Promise<Answers.Groups<GroupKey<InOrder<D, Order>, Unit>>> {
    return this.#link.readRows('groups', checkedOptions('groups', query, surplus));
  }

  async *groupsPages<Unit extends Units = undefined, Order extends OrderName<D> = undefined>(
    query: Queries.GroupsQuery<InOrder<D, Order>, Unit> & Queries.Ordered<Order> = {},
    ...surplus: []
  ): AsyncGenerator<Answers.Groups<GroupKey<InOrder<D, Order>, Unit>>, void> {
    yield* pagesOf(checkedOptions('groupsPages', query, surplus), (each) => this.groups<Unit, Order>(each));
  }

  async rank<Name extends Names<D> = Names<D>, Unit extends Units = undefined, Order extends OrderName<D> = undefined>(
    id: Id<D, Unit>,
    options: Queries.RankOptions<InOrder<D, Order>, Name, Unit> & Queries.Ordered<Order> = {},
    ...surplus: []
  ): Promise<Answers.Rank<Shown<D, Name, Unit>>> {
    return this.#link.readRows('rank', checkedOptions('rank', options, surplus), { id });
  }

  async rankMany<
    Name extends Names<D> = Names<D>,
    Unit extends Units = undefined,
    Order extends OrderName<D> = undefined,
  >(
    ids: readonly Id<D, Unit>[],
    options: Queries.RanksOptions<InOrder<D, Order>, Name, Unit> & Queries.Ordered<Order> = {},
    ...surplus: []
  ): Promise<Answers.Ranks<Shown<D, Name, Unit>>> {
    return this.#link.readRows('rank', checkedOptions('rankMany', options, surplus), { ids });
  }

  /** The bytes of an export. Read `body` to its end, or cancel it. */
  async export<Unit extends Units = undefined, Order extends OrderName<D> = undefined>(
    query: Queries.ExportQuery<InOrder<D, Order>, Unit> & Queries.Ordered<Order> = {},
    ...surplus: []
  ): Promise<Answers.Download> {
    const { transport, path } = this.#link;
    return transport.download(jsonCall('POST', `${path}/export`, checkedOptions('export', query, surplus)));
  }

  /** The rows of a selection of any size, all from one version. */
  async *exportRows<
    Name extends Names<D> = Names<D>,
    Unit extends Units = undefined,
    Order extends OrderName<D> = undefined,
  >(
    query: Queries.RowsQuery<InOrder<D, Order>, Name, Unit> & Queries.Ordered<Order> = {},
    ...surplus: []
  ): AsyncGenerator<Shown<D, Name, Unit>, void> {
    const given = checkedOptions('exportRows', query, surplus);
    this.#link.forget();
    const codec = new RowCodec(await this.#link.definition(given), given.epoch);
    const { body } = await this.export<Unit, Order>({ ...given, ...QUOTED, format: 'ndjson' });
    for await (const lines of linesOf(body)) {
      for (const line of lines) {
        given.signal?.throwIfAborted();
        yield codec.readRow(line) as Shown<D, Name, Unit>;
      }
    }
  }

  async digest<Order extends OrderName<D> = undefined>(
    query: Omit<Queries.ExportQuery<InOrder<D, Order>, undefined>, 'format' | 'escapeFormulas' | 'epoch'> &
      Queries.Ordered<Order> = {},
    ...surplus: []
  ): Promise<Answers.Digest> {
    return this.#link.read('digest', checkedOptions('digest', query, surplus));
  }
}
