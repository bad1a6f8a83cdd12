// Thrift's compact protocol, in which a Parquet footer is written. Each field keeps its wire type, so that what is not
// changed is written back as it came. The Parquet libraries keep only the fields they know, and round statistics.

export const Wire = { true: 1, false: 2, i32: 5, i64: 6, binary: 8, list: 9, struct: 12 } as const;

const INTEGERS: readonly number[] = [4, Wire.i32, Wire.i64];
/** Bytes, booleans within a list, and doubles: nothing here needs their values. */
const FIXED_BYTES: Readonly<Record<number, number>> = { 1: 1, 2: 1, 3: 1, 7: 8 };
const LONG_LIST = 15;
const MAX_DEPTH = 16;

interface List {
  readonly itemWire: number;
  readonly items: readonly Value[];
}
type Value = null | bigint | Buffer | List | Struct;
type Field = readonly [wire: number, value: Value];

export const flag = (value: boolean): Field => [value ? Wire.true : Wire.false, null];
export const i32 = (value: number): Field => [Wire.i32, BigInt(value)];
export const i64 = (value: number): Field => [Wire.i64, BigInt(value)];
export const text = (value: string): Field => [Wire.binary, Buffer.from(value)];
export const structs = (items: readonly Struct[]): Field => [Wire.list, { itemWire: Wire.struct, items }];
export const struct = (value: Struct): Field => [Wire.struct, value];

/** Fields by number. It never changes; a field that is absent, or of another type, reads as undefined. */
export class Struct {
  readonly #fields: Readonly<Record<number, Field | undefined>>;

  constructor(fields: Readonly<Record<number, Field | undefined>> = {}) {
    this.#fields = fields;
  }

  static parse(bytes: Buffer): Struct {
    return new Parser(bytes).struct(0);
  }

  /** In order of number. */
  get entries(): [id: number, field: Field][] {
    return Object.entries(this.#fields).flatMap(([id, field]) => (field === undefined ? [] : [[Number(id), field]]));
  }

  number(id: number): number | undefined {
    const value = this.#fields[id]?.[1];
    return typeof value === 'bigint' ? Number(value) : undefined;
  }

  text(id: number): string | undefined {
    const value = this.#fields[id]?.[1];
    return value instanceof Buffer ? value.toString() : undefined;
  }

  struct(id: number): Struct | undefined {
    const value = this.#fields[id]?.[1];
    return value instanceof Struct ? value : undefined;
  }

  structs(id: number): Struct[] {
    const [wire, value] = this.#fields[id] ?? [];
    return wire === Wire.list ? (value as List).items.filter((item) => item instanceof Struct) : [];
  }

  /** A field given as undefined is taken out. */
  with(changes: Readonly<Record<number, Field | undefined>>): Struct {
    return new Struct({ ...this.#fields, ...changes });
  }

  only(ids: readonly number[]): Struct {
    return new Struct(Object.fromEntries(ids.map((id) => [id, this.#fields[id]])));
  }

  toBytes(): Buffer {
    const out: number[] = [];
    print(Wire.struct, this, out);
    return Buffer.from(out);
  }
}

class Parser {
  readonly #bytes: Buffer;
  #at = 0;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
  }

  struct(depth: number): Struct {
    const fields: Record<number, Field> = {};
    for (let id = 0, header = this.#byte(); header !== 0; header = this.#byte()) {
      id = header >> 4 === 0 ? Number(this.#integer()) : id + (header >> 4);
      const wire = header & 15;
      fields[id] = [wire, wire === Wire.true || wire === Wire.false ? null : this.#value(wire, depth + 1)];
    }
    return new Struct(fields);
  }

  #value(wire: number, depth: number): Value {
    if (depth > MAX_DEPTH) throw new Error('its footer is nested too deep');
    if (INTEGERS.includes(wire)) return this.#integer();
    if (wire in FIXED_BYTES) return this.#take(FIXED_BYTES[wire]);
    if (wire === Wire.binary) return this.#take(Number(this.#varint()));
    if (wire === Wire.struct) return this.struct(depth);
    if (wire !== Wire.list) throw new Error('its footer has a field of an unknown kind');
    const header = this.#byte();
    const count = header >> 4 === LONG_LIST ? Number(this.#varint()) : header >> 4;
    const items: Value[] = [];
    while (items.length < count) items.push(this.#value(header & 15, depth + 1));
    return { itemWire: header & 15, items };
  }

  #integer(): bigint {
    const zigzag = this.#varint();
    return (zigzag >> 1n) ^ -(zigzag & 1n);
  }

  #varint(): bigint {
    let value = 0n;
    for (let shift = 0n; shift < 64n; shift += 7n) {
      const byte = this.#byte();
      value |= BigInt(byte & 127) << shift;
      if (byte < 128) return value;
    }
    throw new Error('its footer has a number of over 64 bits');
  }

  #byte(): number {
    return this.#bytes[this.#advance(1)];
  }

  /** A copy, since a view of one statistic would keep its whole file in memory. */
  #take(count: number): Buffer {
    return Buffer.from(this.#bytes.subarray(this.#advance(count), this.#at));
  }

  /** Returns the position before. */
  #advance(count: number): number {
    if (count > this.#bytes.length - this.#at) throw new Error('its footer is cut short');
    this.#at += count;
    return this.#at - count;
  }
}

function printVarint(value: bigint, out: number[]): void {
  let rest = value;
  for (; rest >= 128n; rest >>= 7n) out.push(Number(rest & 127n) | 128);
  out.push(Number(rest));
}

function print(wire: number, value: Value, out: number[]): void {
  if (value === null) return;
  if (typeof value === 'bigint') {
    printVarint((value << 1n) ^ (value >> 63n), out);
  } else if (value instanceof Struct) {
    let last = 0;
    for (const [id, field] of value.entries) {
      const isNear = id > last && id - last <= 15;
      out.push((isNear ? (id - last) << 4 : 0) | field[0]);
      if (!isNear) print(Wire.i32, BigInt(id), out);
      print(...field, out);
      last = id;
    }
    out.push(0);
  } else if ('items' in value) {
    out.push((Math.min(value.items.length, LONG_LIST) << 4) | value.itemWire);
    if (value.items.length >= LONG_LIST) printVarint(BigInt(value.items.length), out);
    for (const item of value.items) print(value.itemWire, item, out);
  } else {
    if (wire === Wire.binary) printVarint(BigInt(value.length), out);
    for (const byte of value) out.push(byte);
  }
}
