// The members that a definition has only when they are set. `PATCH` has a step for each, and a `PUT` or a creating
// insert that leaves one out is not compared on it. For a new one, the compiler asks for its check, codec and schema.
import { invalidRequest, quote } from '../base/errors.ts';
import { DATASET_NAME, MAX_KEEP_KEYS, MAX_ORDERS, REMEMBERED_KEYS } from '../base/limits.ts';

/** By name, each written as `sortBy` is. */
export type Orders = Readonly<Record<string, readonly string[]>>;
/** Null removes that order. */
export type OrderSteps = Readonly<Record<string, readonly string[] | null>>;

export interface OptionalMembers {
  readonly orders?: Orders;
  /** How many idempotency keys the name remembers. */
  readonly keepKeys?: number;
}

export type MemberName = keyof OptionalMembers;

/** Null removes a member. */
export type MemberSteps = { readonly [Name in MemberName]?: StepValues[Name] | null };
type StepValues = Omit<OptionalMembers, 'orders'> & { readonly orders?: OrderSteps };

/** Each takes any JSON, and gives its canonical form or refuses it. Their order is that of answers. */
const CHECKS: { readonly [Name in MemberName]-?: (given: unknown) => StepValues[Name] } = {
  orders(given) {
    if (typeof given !== 'object' || Array.isArray(given))
      throw invalidRequest('orders takes an object of lists by name, as {"byCountry":["country","-score"]}.');
    return Object.fromEntries(Object.entries(given as object).map(([name, terms]) => [name, termsOf(name, terms)]));
  },
  keepKeys(given) {
    if (typeof given === 'number' && Number.isInteger(given) && given >= REMEMBERED_KEYS && given <= MAX_KEEP_KEYS)
      return given;
    const shown = typeof given === 'string' ? `the text ${quote(given)}` : quote(JSON.stringify(given));
    throw invalidRequest(`keepKeys is ${shown}; it takes a whole number from ${REMEMBERED_KEYS} to ${MAX_KEEP_KEYS}.`);
  },
};

function termsOf(order: string, given: unknown): readonly string[] | null {
  if (!DATASET_NAME.test(order)) {
    throw invalidRequest(
      `The order ${quote(order)} needs a name of 1 to 64 letters, digits, "_", "." and "-" that starts with a letter or a digit.`,
    );
  }
  const terms: unknown[] = Array.isArray(given) ? given : [given];
  if (terms.every((term) => typeof term === 'string')) return terms;
  if (given === null) return null;
  throw invalidRequest(`The order ${quote(order)} takes a list of columns, as sortBy does, or null to remove it.`);
}

export const MEMBER_NAMES = Object.keys(CHECKS) as readonly MemberName[];

/** The steps that are given, checked. */
export function memberSteps(given: (name: MemberName) => unknown): MemberSteps {
  const steps = MEMBER_NAMES.map((name) => [name, given(name)] as const).filter(([, value]) => value !== undefined);
  return Object.fromEntries(steps.map(([name, value]) => [name, value === null ? null : CHECKS[name](value)]));
}

/** The members that are set once the steps are taken, checked. */
export function membersAfter(old: OptionalMembers, steps: MemberSteps): OptionalMembers {
  const merged = { ...steps, orders: steps.orders && ordersAfter(old.orders ?? {}, steps.orders) };
  return memberSteps((name) =>
    merged[name] === undefined ? old[name] : (merged[name] ?? undefined),
  ) as OptionalMembers;
}

/** Sorted by name, so that a definition is the same however it was come by. Null if there are none. */
function ordersAfter(old: Orders, steps: OrderSteps): OrderSteps | null {
  const orders = Object.entries({ ...old, ...steps }).filter(([, terms]) => terms !== null);
  if (orders.length > MAX_ORDERS) {
    const name = quote(orders[MAX_ORDERS][0]);
    throw invalidRequest(`The order ${name} is over the limit of ${MAX_ORDERS} orders; remove another with null.`);
  }
  return orders.length === 0 ? null : Object.fromEntries(orders.sort(([a], [b]) => (a < b ? -1 : 1)));
}
