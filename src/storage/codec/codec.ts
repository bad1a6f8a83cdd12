import type { FieldReader } from './field-reader.ts';
import type { FieldWriter } from './field-writer.ts';

/** The layout of a value, stated once for writing and reading. */
export interface Codec<Value> {
  readonly write: (out: FieldWriter, value: Value) => void;
  readonly read: (input: FieldReader) => Value;
}

/** A codec for each member. Their order is part of the format. */
export type Fields<Members> = { readonly [Name in keyof Members]-?: Codec<Members[Name]> };

export const FLAG: Codec<boolean> = { write: (out, value) => out.flag(value), read: (input) => input.flag() };
export const COUNT: Codec<number> = { write: (out, value) => out.count(value), read: (input) => input.count() };
export const FLOAT: Codec<number> = { write: (out, value) => out.float(value), read: (input) => input.float() };
export const TEXT: Codec<string> = { write: (out, value) => out.text(value), read: (input) => input.text() };

/** As UTF-16, which unlike UTF-8 keeps half a surrogate pair, such as a shortened excerpt may end in. */
export const WIDE_TEXT: Codec<string> = {
  write(out, text) {
    out.count(text.length);
    out.bytes(Buffer.from(text, 'utf16le'), text.length * 2);
  },
  read: (input) => Buffer.concat(input.views(input.count() * 2)).toString('utf16le'),
};
export const WIDE_TEXTS = list(WIDE_TEXT);

/** The order of the options is part of the format. */
export function choice<const Option>(options: readonly Option[]): Codec<Option> {
  return { write: (out, value) => out.choice(options, value), read: (input) => input.choice(options) };
}

export function list<Item>({ write, read }: Codec<Item>): Codec<readonly Item[]> {
  return {
    write(out, items) {
      out.count(items.length);
      for (const item of items) write(out, item);
    },
    read: (input) => input.list(() => read(input)),
  };
}

/** A list of names, each with its value. */
export function byName<Value>(value: Codec<Value>): Codec<Readonly<Record<string, Value>>> {
  const { write, read } = list(struct({ name: TEXT, value }));
  return {
    write: (out, members) =>
      write(
        out,
        Object.entries(members).map(([name, value]) => ({ name, value })),
      ),
    read: (input) => Object.fromEntries(read(input).map(({ name, value }) => [name, value])),
  };
}

export function optional<Value>({ write, read }: Codec<Value>): Codec<Value | undefined> {
  return {
    write(out, value) {
      out.flag(value !== undefined);
      if (value !== undefined) write(out, value);
    },
    read: (input) => (input.flag() ? read(input) : undefined),
  };
}

export function orNull<Value>(codec: Codec<Value>): Codec<Value | null> {
  const { write, read } = optional(codec);
  return { write: (out, value) => write(out, value ?? undefined), read: (input) => read(input) ?? null };
}

export function struct<Members>(codecs: Fields<Members>): Codec<Members> {
  const fields = (Object.keys(codecs) as (keyof Members)[]).map((name) => ({ name, ...codecs[name] }));
  return {
    write(out, members) {
      for (const { name, write } of fields) write(out, members[name]);
    },
    read(input) {
      const members = {} as Members;
      for (const { name, read } of fields) members[name] = read(input);
      return members;
    },
  };
}
