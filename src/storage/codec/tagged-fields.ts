import type { MemberSteps, OptionalMembers } from '../../dataset/optional-members.ts';
import type { ChosenRows, Conditions } from '../../writes/command.ts';
import { byName, COUNT, type Codec, FLOAT, list, orNull, TEXT, WIDE_TEXTS } from './codec.ts';
import type { FieldReader } from './field-reader.ts';
import type { FieldWriter } from './field-writer.ts';
import { NewerFormat } from './format.ts';
import { readFilter, writeFilter } from './vector-codec.ts';

/** The optional members that format 3 adds to something. A member's tag is its place among them, from 1. */
class TaggedFields<Members extends object> {
  readonly #fields: [keyof Members, Codec<unknown>][];

  constructor(codecs: { [Name in keyof Members]-?: Codec<Exclude<Members[Name], undefined>> }) {
    this.#fields = Object.entries(codecs) as [keyof Members, Codec<unknown>][];
  }

  areIn(owner: Members): boolean {
    return this.#fields.some(([name]) => owner[name] !== undefined);
  }

  write(out: FieldWriter, owner: Members): void {
    for (const [index, [name, codec]] of this.#fields.entries()) {
      if (owner[name] === undefined) continue;
      out.count(index + 1);
      codec.write(out, owner[name]);
    }
    out.count(0);
  }

  read(input: FieldReader): Members {
    const members: Partial<Record<keyof Members, unknown>> = {};
    for (let tag = input.count(); tag > 0; tag = input.count()) {
      if (tag > this.#fields.length) throw new NewerFormat(`it has a field with the unknown tag ${tag}`);
      const [name, codec] = this.#fields[tag - 1];
      members[name] = codec.read(input);
    }
    return members as Members;
  }
}

// Each order is part of the format, so a new member goes last.
export const COMMAND_FIELDS = new TaggedFields<
  Pick<Conditions & ChosenRows, 'mostRows' | 'where' | 'order'> & MemberSteps
>({
  mostRows: FLOAT,
  // Null removes the member.
  keepKeys: orNull(COUNT),
  where: { write: writeFilter, read: readFilter },
  orders: orNull(byName(orNull(WIDE_TEXTS))),
  order: TEXT,
});
export const DEFINITION_FIELDS = new TaggedFields<OptionalMembers>({ keepKeys: COUNT, orders: byName(WIDE_TEXTS) });
export const CAPTURE_FIELDS = new TaggedFields<{ bareKeys?: number; ordersAt?: readonly number[] }>({
  bareKeys: COUNT,
  ordersAt: list(COUNT),
});
