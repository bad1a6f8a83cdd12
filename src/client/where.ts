// The types of `where`: which tests each column has, and what they take.
import type { Columns, ColumnType, Definition, Probe } from './definition.ts';
import type { JsonNumber } from './json.ts';

interface NullTest {
  readonly isNull?: boolean;
}

interface Comparisons<Value> extends NullTest {
  readonly eq?: Value;
  /** Passes the rows that `eq` does not, so nulls too. */
  readonly ne?: Value;
  /** An empty list passes nothing. */
  readonly in?: readonly Value[];
  /** Passes the rows that `in` does not, so nulls too. */
  readonly notIn?: readonly Value[];
  readonly gt?: Value;
  readonly gte?: Value;
  readonly lt?: Value;
  readonly lte?: Value;
}

interface PrefixTest {
  readonly startsWith?: string;
}

/** A bare value is `eq`. Where the definition is not known, a column may be of any type. */
type Tests<Type extends ColumnType, Unit> = [Type] extends ['json']
  ? NullTest
  :
      | Probe<Type, Unit>
      | (Comparisons<Probe<Type, Unit>> & ([Type & ('string' | 'category')] extends [never] ? unknown : PrefixTest));

/** For some columns, each a value to equal or an object of tests. A row must pass them all. */
export type Where<D extends Definition = Definition, Unit = undefined> = {
  readonly [C in Columns<D> as C['name']]?: Tests<C['type'], Unit>;
};

type Bare = string | number | bigint | boolean | null | undefined | Date | JsonNumber;

/** Never, unless a value is one that `Known` allows, or an object has only tests that it has. */
type Misfit<Member, Known> = Member extends Bare
  ? Exclude<Member, Extract<Known, Bare>>
  : Exclude<keyof Member, keyof Exclude<Known, Bare>>;

/** Where TypeScript infers an argument's type, it lets stray members through, and a value for an object. This does not. */
export type NoStrayTests<Given, Known> = {
  readonly [Name in keyof Given]: Name extends keyof Known
    ? [Misfit<Given[Name], Known[Name] | undefined>] extends [never]
      ? unknown
      : never
    : never;
};
