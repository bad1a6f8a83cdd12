// The members that a definition has only when they are set. `PATCH` has a step for each, and a `PUT` or a creating
// insert that leaves one out is not compared on it. For a new one, the compiler asks for its check, codec and schema.
import { invalidRequest, quote } from '../base/errors.ts';
import { MAX_KEEP_KEYS, REMEMBERED_KEYS } from '../base/limits.ts';

export interface OptionalMembers {
  /** How many idempotency keys the name remembers. */
  readonly keepKeys?: number;
}

export type MemberName = keyof OptionalMembers;

/** Null removes a member. */
export type MemberSteps = { readonly [Name in MemberName]?: OptionalMembers[Name] | null };

/** Each takes any JSON, and gives its canonical form or refuses it. Their order is that of answers. */
const CHECKS: { readonly [Name in MemberName]-?: (given: unknown) => OptionalMembers[Name] } = {
  keepKeys(given) {
    if (typeof given === 'number' && Number.isInteger(given) && given >= REMEMBERED_KEYS && given <= MAX_KEEP_KEYS)
      return given;
    const shown = typeof given === 'string' ? `the text ${quote(given)}` : quote(JSON.stringify(given));
    throw invalidRequest(`keepKeys is ${shown}; it takes a whole number from ${REMEMBERED_KEYS} to ${MAX_KEEP_KEYS}.`);
  },
};

export const MEMBER_NAMES = Object.keys(CHECKS) as readonly MemberName[];

/** The steps that are given, checked. */
export function memberSteps(given: (name: MemberName) => unknown): MemberSteps {
  const steps = MEMBER_NAMES.map((name) => [name, given(name)] as const).filter(([, value]) => value !== undefined);
  return Object.fromEntries(steps.map(([name, value]) => [name, value === null ? null : CHECKS[name](value)]));
}

/** The members that are set once the steps are taken, checked. */
export function membersAfter(old: OptionalMembers, steps: MemberSteps): OptionalMembers {
  return memberSteps((name) => (steps[name] === undefined ? old[name] : (steps[name] ?? undefined))) as OptionalMembers;
}
