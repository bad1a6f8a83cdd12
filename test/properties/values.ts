import fc from 'fast-check';

/** Values of one column type, as JSON text. Few and extreme, so that they collide and reach the edges. */
export interface Values {
  stored: string[];
  /** Values that probe such a column, although it cannot hold them. */
  unstorable: string[];
  tolerances: string[];
  /** Of buckets, for the types that have them. */
  widths?: string[];
  /** Any storable value. */
  wide?: fc.Arbitrary<string>;
}

const split = (list: string): string[] => list.split(' ');
const quoted = (list: string): string[] => split(list).map((text) => `"${text}"`);
export const NON_FINITE = quoted('NaN Infinity -Infinity');

function integer(least: bigint, greatest: bigint, more = '3'): Values {
  return {
    stored: [...split(`0 1 2 4 -0 "007" 1e1 2.0 ${more}`), ...[least, least + 1n, greatest - 1n, greatest].map(String)],
    unstorable: [
      ...split(`0.5 1.5 -0.5 2.0000000000000000001 1e30 -1e30 ${greatest}.5`),
      `${least - 1n}`,
      `${greatest + 1n}`,
      ...NON_FINITE,
    ],
    tolerances: split(`0 0.5 1 2 ${greatest} 1e40`),
    widths: split(`1 2 3 100 ${greatest} 1e25`),
    wide: fc.bigInt(least, greatest).map(String),
  };
}

function float(more: string, overflow: string, wide: fc.Arbitrary<number>): Values {
  return {
    stored: [...split(`0 -0 0.1 0.2 0.3 1.1 -1.1 1 2 "2.0" 1e21 -1e21 1e-7 -1e-400 ${more}`), ...NON_FINITE],
    unstorable: [overflow, `-${overflow}`],
    tolerances: split('0 0.1 0.2 1 1e30'),
    widths: split('0.1 0.1 0.3 1 2.5 1e-7 1e20 1e38 1e308 5e-324'),
    wide: wide.map(String),
  };
}

function decimal(precision: number, scale: number, stored: string): Values {
  const greatest = 10n ** BigInt(precision) - 1n;
  return {
    stored: split(`0 -0 1 -1 "2" ${greatest}e-${scale} -${greatest}e-${scale} ${stored}`),
    unstorable: [...split(`5e-${scale + 1} -5e-${scale + 1} 1e${precision - scale} -1e60`), ...NON_FINITE],
    tolerances: split('0 0.1 0.005 1 1e38'),
    widths: split(`1 3 7e-${scale} 1e${precision - scale - 1} 1e${precision - scale}`),
    wide: fc.bigInt(-greatest, greatest).map((units) => `${units}e-${scale}`),
  };
}

function time(stored: string, unstorable: string, length: number): Values {
  const [min, max] = [new Date('1678-01-01'), new Date('2262-01-01')];
  return {
    stored: quoted(`1970-01-01 1969-12-31 2024-02-29 2024-03-01 2024-03-01T05:30:00+05:30 2024-03-03 ${stored}`),
    unstorable: quoted(unstorable),
    tolerances: quoted('0s 1ns 1us 500ms 1s 90m 1.5h 1d 0.5d 4000000d'),
    widths: quoted(`1d 1d 3d 48h 1w 2w 1mo 1mo 3mo 7mo 1y 100y${length > 10 ? ' 1s 7m 1.5h 0.5d' : ''}`),
    wide: fc.date({ min, max, noInvalidDate: true }).map((date) => `"${date.toISOString().slice(0, length)}"`),
  };
}

const TEXT: Values = {
  stored: [
    '',
    'a',
    'a\0',
    'ab',
    'b',
    'Z',
    'é',
    'e\u0301',
    '\uff21',
    '🚀',
    '\ufeff',
    '"\\\n',
    'a,b',
    '=a',
    'long shared start a',
    'long shared start b',
  ].map((text) => JSON.stringify(text)),
  unstorable: [],
  tolerances: [],
  wide: fc.string({ unit: 'binary', maxLength: 6 }).map((text) => JSON.stringify(text)),
};

const FINER = '2024-03-01T00:00:00.000000001Z 1969-12-31T23:59:59.999999999Z';
const FINITE = { noNaN: true, noDefaultInfinity: true };
const hexGroup = fc.oneof(fc.constant(0), fc.nat(0xffff)).map((group) => group.toString(16));

export const VALUES: Record<string, Values> = {
  bool: { stored: ['true', 'false'], unstorable: [], tolerances: [] },
  int8: integer(-128n, 127n, '-1'),
  int16: integer(-32768n, 32767n, '-1'),
  int32: integer(-(2n ** 31n), 2n ** 31n - 1n, '-1'),
  int64: integer(-(2n ** 63n), 2n ** 63n - 1n, '-1 4294967295 4294967296 9007199254740992 "9007199254740993"'),
  uint8: integer(0n, 255n),
  uint16: integer(0n, 65535n),
  uint32: integer(0n, 2n ** 32n - 1n, '2147483648'),
  uint64: integer(0n, 2n ** 64n - 1n, '9223372036854775807 9223372036854775808'),
  float32: float('16777217 1e-45 3.4028235e38 -3.4028235e38 1.00000005960464477539062500001', '1e39', fc.float(FINITE)),
  float64: float(
    '9007199254740993 5e-324 -5e-324 2.2250738585072014e-308 1e308 -1e308 1.7976931348623157e308',
    '1e309',
    fc.double(FINITE),
  ),
  'decimal(4,2)': decimal(4, 2, '0.1 0.2 0.3 "-0.01"'),
  'decimal(18,0)': decimal(18, 0, '9007199254740993'),
  'decimal(38,10)': decimal(38, 10, '0.1 1844674407.3709551615 1844674407.3709551616 -922337203.6854775808'),
  string: TEXT,
  category: TEXT,
  date: time('0000-01-01 9999-12-31', `${FINER} 2024-02-29T12:00:00Z`, 10),
  'timestamp(s)': time('0000-01-01 9999-12-31T23:59:59Z 2024-03-01T01:30:00', `${FINER} 2024-03-01T00:00:00.5Z`, 19),
  'timestamp(ms)': time('9999-12-31T23:59:59.999Z 1969-12-31T23:59:59.999Z 2024-03-01T00:00:00.5Z', FINER, 24),
  'timestamp(us)': time(
    '9999-12-31T23:59:59.999999Z 9999-12-31T23:59:59.999998Z 0000-01-01T00:00:00.000001Z',
    FINER,
    24,
  ),
  'timestamp(ns)': time(
    `${FINER} 2262-04-11T23:47:16.854775807Z 1677-09-21T00:12:43.145224192Z`,
    '0001-01-01 9999-01-01',
    24,
  ),
  ip: {
    stored: quoted(
      ':: ::1 0.0.0.0 192.0.2.1 ::FFFF:c000:201 192.0.2.3 2001:db8::1 8000:: ffff:ffff:ffff:ffff:ffff:ffff:ffff:ffff',
    ),
    unstorable: [],
    tolerances: split('0 1 2 1e30'),
    widths: split('1 2 256 1e30'),
    wide: fc.array(hexGroup, { minLength: 8, maxLength: 8 }).map((groups) => `"${groups.join(':')}"`),
  },
  cidr: {
    stored: quoted(
      [
        '::/0 ::/8 ::/80 ::fffe:0:0/95 0.0.0.0/0 10.0.0.0/8 ::ffff:10.0.0.0/104 10.0.0.0/9 10.1.0.0/16 10.1.0.0/24 10.1.0.9',
        '10.128.0.0/9 255.255.255.255 ::1 2001:DB8::/32 2001:db8::/64 2001:db8::1 8000::/1 ffff::/16',
      ].join(' '),
    ),
    unstorable: [],
    tolerances: [],
    wide: fc.tuple(fc.nat(2 ** 24 - 1), fc.integer({ min: 8, max: 32 })).map(([host, length]) => {
      const first = (host >> (32 - length)) << (32 - length);
      return `"10.${first >> 16}.${(first >> 8) & 255}.${first & 255}/${length}"`;
    }),
  },
  json: {
    stored: ['[1.50, -0]', '{"b":1E+2,"a":"\\u00e9","b":[]}', '"x"', '12345678901234567890', 'false'],
    unstorable: [],
    tolerances: [],
  },
};
