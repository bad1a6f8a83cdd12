// The kernels in WebAssembly's text format. V8 does not inline its functions, so the shared parts are macros.
// Each kernel works on `$rows` rows, a multiple of 32, of which the mask says which count.

import { AT } from './simd-memory.ts';

const get = (name: string): string => `(local.get $${name})`;
const set = (name: string, value: string): string => `(local.set $${name} ${value})`;
const update = (name: string, operation: string, value: string): string =>
  set(name, `(${operation} ${get(name)} ${value})`);
const int = (value: number): string => `(i32.const ${value})`;
const locals = (type: string, names: string): string => names.replace(/\w+/g, `(local $$$& ${type})`);
const params = (type: string, names: string): string => names.replace(/\w+/g, `(param $$$& ${type})`);
const times = (count: number, part: (index: number) => string): string =>
  Array.from({ length: count }, (_, index) => part(index)).join('\n');

/** What a loop's body knows of the vector of rows that it is at. */
interface Place {
  /** Its first row, counted from `$row`. */
  readonly row: number;
  /** All ones in the lanes of rows that the mask has. */
  readonly mask: string;
  /** The operands that address it, in an array with a word or with two words for each row. */
  narrow(at: number): string;
  wide(at: number): string;
}

const LOOP_LOCALS = locals('i32', 'row word narrow wide');

/** Goes through the rows, `lanes` at a time. The 32 rows of a word of the mask are unrolled, and `after` follows them. */
function eachVector(lanes: 2 | 4, body: (place: Place) => string, after = ''): string {
  const placeOf = (row: number): Place => ({
    row,
    mask: `(v128.load offset=${lanes === 4 ? AT.fourMasks : AT.twoMasks}
      (i32.and (i32.rotr ${get('word')} ${int((row + 28) % 32)}) ${int((2 ** lanes - 1) * 16)}))`,
    narrow: (at) => `offset=${at + row * 4} ${get('narrow')}`,
    wide: (at) => `offset=${at + row * 8} ${get('wide')}`,
  });
  return `${set('row', int(0))}
    (loop $words
      ${set('word', `(i32.load offset=${AT.mask} (i32.shr_u ${get('row')} ${int(3)}))`)}
      ${set('narrow', `(i32.shl ${get('row')} ${int(2)})`)}
      ${set('wide', `(i32.shl ${get('row')} ${int(3)})`)}
      ${times(32 / lanes, (index) => body(placeOf(index * lanes)))}
      ${after}
      (br_if $words (i32.lt_u (local.tee $row (i32.add ${get('row')} ${int(32)})) ${get('rows')})))`;
}

/** Combines the four lanes of a local into one number. */
const across = (operation: string, name: string): string => `
  ${update(name, operation, `(i8x16.shuffle 8 9 10 11 12 13 14 15 0 1 2 3 4 5 6 7 ${get(name)} ${get(name)})`)}
  ${update(name, operation, `(i8x16.shuffle 4 5 6 7 0 1 2 3 4 5 6 7 0 1 2 3 ${get(name)} ${get(name)})`)}
  (i32x4.extract_lane 0 ${get(name)})`;
const splat = (shape: string, name: string): string => set(`${name}s`, `(${shape}.splat ${get(name)})`);
const stepsAt = (place: Place): string => `(v128.load ${place.narrow(AT.steps)})`;
const twoFloats = (place: Place, at: number): string =>
  `(f64x2.convert_low_i32x4_u (v128.load64_zero ${place.narrow(at)}))`;
/** Adding it to a whole float below 2^51 in size leaves that number in the low bits. */
const WHOLE = '(v128.const f64x2 0x1.8p52 0x1.8p52)';

/** Unpacks the fields in two halves of four, each from the 16 `$bytes` where it starts. */
const eachEight = (fields: (half: number) => string): string => `(loop $eights
  ${times(
    2,
    (half) => `
    ${set('bytes', `(v128.load offset=${AT.fields} ${half === 0 ? get('at') : `(i32.add ${get('at')} ${get('half')})`})`)}
    (v128.store offset=${AT.steps + half * 16} ${get('to')} (v128.and ${get('keep')} ${fields(half)}))`,
  )}
  ${update('at', 'i32.add', get('bits'))}
  (br_if $eights (i32.lt_u (local.tee $to (i32.add ${get('to')} ${int(32)})) (i32.shl ${get('rows')} ${int(2)}))))`;
const shifted = (half: number): string =>
  `(i32x4.mul (i8x16.swizzle ${get('bytes')} ${get(`rest${half}`)}) ${get(`power${half}`)})`;

/**
 * Eight fields take `$bits` whole bytes, so two sets of shuffles serve them all. A field is its first byte shifted down,
 * and the next four shifted up. Lanes cannot shift by different amounts, but they can multiply by different powers of two.
 * A field of up to 25 bits lies within four bytes, and needs half the work.
 */
const UNPACK = `(func (export "unpack") ${params('i32', 'rows bits')}
  ${locals('i32', 'at to half')} ${locals('v128', 'keep bit bytes first0 rest0 power0 first1 rest1 power1')}
  ${set('keep', `(i32x4.splat (i32.wrap_i64 (i64.sub (i64.shl (i64.const 1) (i64.extend_i32_u ${get('bits')})) (i64.const 1))))`)}
  ${set('half', `(i32.shr_u ${get('bits')} ${int(1)})`)}
  ${set('bit', `(i32x4.mul (i32x4.splat ${get('bits')}) (v128.const i32x4 0 1 2 3))`)}
  ${times(
    2,
    (half) => `
    ${set('bytes', `(i32x4.shr_u ${get('bit')} ${int(3)})`)}
    ${set(`first${half}`, `(v128.or ${get('bytes')} (i32x4.splat ${int(0x8080_8000)}))`)}
    ${set(`rest${half}`, `(i32x4.add (i32x4.mul ${get('bytes')} (i32x4.splat ${int(0x0101_0101)})) (i32x4.splat ${int(0x0403_0201)}))`)}
    ${set(
      `power${half}`,
      `(i32x4.shl (i8x16.swizzle (v128.const i8x16 128 64 32 16 8 4 2 1 0 0 0 0 0 0 0 0)
        (v128.or (v128.and ${get('bit')} (i32x4.splat ${int(7)})) (i32x4.splat ${int(0x8080_8000)}))) ${int(1)})`,
    )}
    ${update('bit', 'i32x4.add', `(i32x4.splat (i32.shl (i32.and ${get('bits')} ${int(1)}) ${int(2)}))`)}`,
  )}
  (if (i32.gt_u ${get('bits')} ${int(25)})
    (then ${eachEight(
      (half) => `(v128.or ${shifted(half)}
        (i32x4.shr_u (i16x8.mul (i8x16.swizzle ${get('bytes')} ${get(`first${half}`)}) ${get(`power${half}`)}) ${int(8)}))`,
    )})
    (else ${times(
      2,
      (half) => `${update(`rest${half}`, 'i32x4.sub', `(i32x4.splat ${int(0x0101_0101)})`)}
        ${update(`power${half}`, 'i32x4.shr_u', int(1))}`,
    )}
    ${eachEight((half) => `(i32x4.shr_u ${shifted(half)} ${int(7)})`)})))`;

const LINE_LOCALS = locals('v128', 'slopes places two whole');
const START_LINE = `${splat('f64x2', 'slope')} ${set('whole', WHOLE)} ${set('two', '(v128.const f64x2 2 2)')}
  ${set('places', `(f64x2.add (f64x2.splat ${get('first')}) (v128.const f64x2 0 1))`)}`;
/** The line at the next two rows. */
const NEXT_LINE = `(f64x2.floor (f64x2.mul ${get('places')} ${get('slopes')})) ${update('places', 'f64x2.add', get('two'))}`;

/** Adds `lift + floor(row * slope)` to the steps, whose rows start at `first`. */
const ADD_LINE = `(func (export "addLine") ${params('i32', 'rows')} ${params('f64', 'first slope lift')}
  ${LOOP_LOCALS} ${LINE_LOCALS} ${START_LINE} ${update('whole', 'f64x2.add', `(f64x2.splat ${get('lift')})`)}
  ${eachVector(
    4,
    (place) => `(v128.store ${place.narrow(AT.steps)} (i32x4.add ${stepsAt(place)}
      (i8x16.shuffle 0 1 2 3 8 9 10 11 16 17 18 19 24 25 26 27 ${times(2, () => `(f64x2.add ${NEXT_LINE} ${get('whole')})`)})))`,
  )})`;

/** Makes the mask the rows whose steps are from `low` to `low + width`. With the top bit flipped, signed order serves. */
const MARK = `(func (export "mark") ${params('i32', 'rows low width')}
  ${LOOP_LOCALS} ${locals('i32', 'outside')} ${locals('v128', 'lows widths')}
  ${update('low', 'i32.xor', int(2 ** 31))} ${update('width', 'i32.xor', int(2 ** 31))}
  ${splat('i32x4', 'low')} ${splat('i32x4', 'width')}
  ${eachVector(
    4,
    (place) =>
      update(
        'outside',
        'i32.or',
        `(i32.shl (i32x4.bitmask (i32x4.gt_s (i32x4.sub ${stepsAt(place)} ${get('lows')}) ${get('widths')})) ${int(place.row)})`,
      ),
    `(i32.store offset=${AT.mask} (i32.shr_u ${get('row')} ${int(3)}) (i32.xor ${get('outside')} ${int(-1)}))
    ${set('outside', int(0))}`,
  )})`;

/** The sum of the steps. `all` wraps round, and the sum of the high halves says how often. */
const SUM = `(func (export "sum") ${params('i32', 'rows')} (result f64)
  ${LOOP_LOCALS} ${locals('i32', 'high')} ${locals('v128', 'steps all highs')}
  ${eachVector(
    4,
    (place) => `${set('steps', `(v128.and ${stepsAt(place)} ${place.mask})`)}
      ${update('all', 'i32x4.add', get('steps'))}
      ${update('highs', 'i32x4.add', `(i32x4.shr_u ${get('steps')} ${int(16)})`)}`,
  )}
  ${set('high', across('i32x4.add', 'highs'))}
  (f64.add (f64.mul (f64.convert_i32_u ${get('high')}) (f64.const 65536))
    (f64.convert_i32_u (i32.sub ${across('i32x4.add', 'all')} (i32.shl ${get('high')} ${int(16)})))))`;

/** The results are the first row with the least steps, and the first with the greatest. */
const EXTREMES = `(func $find ${params('i32', 'rows step')} (result i32)
  ${LOOP_LOCALS} ${locals('i32', 'equal')} ${locals('v128', 'steps')} ${splat('i32x4', 'step')}
  ${eachVector(
    4,
    (place) =>
      update(
        'equal',
        'i32.or',
        `(i32.shl (i32x4.bitmask (i32x4.eq ${stepsAt(place)} ${get('steps')})) ${int(place.row)})`,
      ),
    `${update('equal', 'i32.and', get('word'))}
    (if ${get('equal')} (then (return (i32.add ${get('row')} (i32.ctz ${get('equal')})))))`,
  )}
  unreachable)
(func (export "extremes") ${params('i32', 'rows')}
  ${LOOP_LOCALS} ${locals('v128', 'steps mask inverted greatest')}
  ${eachVector(
    4,
    (place) => `${set('steps', stepsAt(place))} ${set('mask', place.mask)}
      ${update('inverted', 'i32x4.max_u', `(v128.andnot ${get('mask')} ${get('steps')})`)}
      ${update('greatest', 'i32x4.max_u', `(v128.and ${get('mask')} ${get('steps')})`)}`,
  )}
  (i32.store ${int(AT.results)} (call $find ${get('rows')} (i32.xor ${across('i32x4.max_u', 'inverted')} ${int(-1)})))
  (i32.store ${int(AT.results + 4)} (call $find ${get('rows')} ${across('i32x4.max_u', 'greatest')})))`;

/** Goes through the `$count` targets of a search, with `$at` at four bytes for each and `$wide` at eight. */
const eachTarget = (body: string): string => `${set('at', int(0))}
  (loop $targets
    ${set('wide', `(i32.shl ${get('at')} ${int(1)})`)}
    ${body}
    (br_if $targets (i32.lt_u (local.tee $at (i32.add ${get('at')} ${int(4)})) (i32.shl ${get('count')} ${int(2)}))))`;
const TARGET = `offset=${AT.targets} ${get('wide')}`;
const LIMIT = `offset=${AT.limits} ${get('wide')}`;
const FOUND = `offset=${AT.found} ${get('at')}`;

/**
 * For each target, finds the first of `$size` rows from `$from` whose steps are not before it, and writes that row plus
 * `$first`, inverted if it equals the target. All the searches halve together, with no branch on the data, and so overlap.
 */
const SEARCH = `(func (export "search") ${params('i32', 'count from size first')} ${params('f64', 'base step sign')}
  ${locals('i32', 'at wide row half')} ${locals('i64', 'flip')} ${locals('f64', 'steps shift')}
  ${set('shift', `(f64.min ${get('sign')} (f64.const 0))`)} ${set('flip', `(i64.trunc_sat_f64_s ${get('shift')})`)}
  ${eachTarget(`
    (f64.store ${TARGET} (local.tee $steps (f64.div (f64.sub (f64.load ${TARGET}) ${get('base')}) ${get('step')})))
    (i64.store ${LIMIT} (i64.trunc_sat_f64_s (f64.add (f64.ceil ${get('steps')}) ${get('shift')})))
    (i32.store ${FOUND} (i32.shl ${get('from')} ${int(2)}))`)}
  (loop $halves
    ${set('half', `(i32.shl (i32.shr_u ${get('size')} ${int(1)}) ${int(2)})`)}
    ${eachTarget(`
      ${set('row', `(i32.load ${FOUND})`)}
      (i32.store ${FOUND} (select (local.tee $row (i32.add ${get('row')} ${get('half')})) (i32.sub ${get('row')} ${get('half')})
        (i64.lt_s (i64.xor (i64.load32_u offset=${AT.steps - 4} ${get('row')}) ${get('flip')}) (i64.load ${LIMIT}))))`)}
    ${update('size', 'i32.sub', `(i32.shr_u ${get('size')} ${int(1)})`)}
    (br_if $halves (i32.gt_u ${get('size')} ${int(1)})))
  ${eachTarget(`
    ${set('row', `(i32.load ${FOUND})`)}
    (i32.store ${FOUND} (i32.xor (i32.add ${get('first')} (i32.shr_u ${get('row')} ${int(2)})) (i32.sub ${int(0)}
      (f64.eq (f64.load ${TARGET}) (f64.mul ${get('sign')} (f64.convert_i32_u (i32.load offset=${AT.steps} ${get('row')})))))))`)})`;

const SUM_LOCALS = locals('v128', 'value rounded splitters high low');
/**
 * The results are two floats that add up to the values' sum. Adding `$splitter` and taking it away rounds a value to a
 * coarse grid. The caller picks it so that neither the rounded values nor what they lack lose a bit as they are added.
 */
const sumFloats = (value: (place: Place) => string): string => `${splat('f64x2', 'splitter')}
  ${eachVector(
    2,
    (place) => `${set('value', value(place))}
      ${set('rounded', `(f64x2.sub (f64x2.add ${get('value')} ${get('splitters')}) ${get('splitters')})`)}
      ${update('high', 'f64x2.add', get('rounded'))}
      ${update('low', 'f64x2.add', `(f64x2.sub ${get('value')} ${get('rounded')})`)}`,
  )}
  ${['high', 'low']
    .map(
      (name, index) =>
        `(f64.store ${int(AT.results + index * 8)} (f64.add ${times(2, (lane) => `(f64x2.extract_lane ${lane} ${get(name)})`)}))`,
    )
    .join('\n')}`;

const sumDecimals = (name: string, round: (quotient: string) => string): string => `
(func (export "${name}") ${params('i32', 'rows')} ${params('f64', 'base step power splitter')}
  ${LOOP_LOCALS} ${SUM_LOCALS} ${locals('v128', 'bases steps powers')}
  ${splat('f64x2', 'base')} ${splat('f64x2', 'step')} ${splat('f64x2', 'power')}
  ${sumFloats((place) => {
    const units = `(f64x2.add ${get('bases')} (f64x2.mul ${get('steps')} ${twoFloats(place, AT.steps)}))`;
    return `(v128.and ${place.mask} ${round(`(f64x2.div ${units} ${get('powers')})`)})`;
  })})`;

const SUM_FLOATS = `(func (export "sumFloats") ${params('i32', 'rows')} ${params('f64', 'splitter')}
  ${LOOP_LOCALS} ${SUM_LOCALS} ${sumFloats((place) => `(v128.load ${place.wide(AT.floats)})`)})`;

/** Sets each row's two words to a number, as `widen` would for a lane that has no other. */
const FILL = `(func (export "fill") ${params('i32', 'rows number')} ${LOOP_LOCALS} ${locals('v128', 'numbers')}
  ${set('numbers', `(i64x2.splat (i64.extend_i32_s ${get('number')}))`)}
  ${eachVector(2, (place) => `(v128.store ${place.wide(AT.floats)} ${get('numbers')})`)})`;

/** Moves each row's low word up to be its high one, and adds `base + step * number`. */
const widen = (name: string, number: (place: Place) => string): string => `
(func (export "${name}") ${params('i32', 'rows')} ${params('f64', 'base step first slope')}
  ${LOOP_LOCALS} ${LINE_LOCALS} ${locals('v128', 'bases steps worth')} ${START_LINE} ${splat('f64x2', 'step')}
  ${set('bases', `(f64x2.add (f64x2.splat ${get('base')}) ${get('whole')})`)} ${set('worth', '(v128.const f64x2 0x1p32 0x1p32)')}
  ${eachVector(
    2,
    (
      place,
    ) => `(v128.store ${place.wide(AT.floats)} (i64x2.add (i64x2.shl (v128.load ${place.wide(AT.floats)}) ${int(32)})
      (i64x2.sub (f64x2.add ${get('bases')} (f64x2.mul ${get('steps')} ${number(place)})) ${get('whole')})))`,
  )})`;

/**
 * Turns the rows' words into floats, and the rows outside the mask into 0. The results are the high word of the greatest
 * in size, and that of the float just below the least that is not 0.
 */
const decode = (name: string, float: string): string => `(func (export "${name}") ${params('i32', 'rows')}
  ${LOOP_LOCALS} ${locals('v128', 'value greatest least ones sizes')}
  ${set('ones', '(v128.const i64x2 -1 -1)')} ${set('least', get('ones'))}
  ${set('sizes', `(i64x2.shr_u ${get('ones')} ${int(1)})`)}
  ${eachVector(
    2,
    (place) => `${set('value', `(v128.load ${place.wide(AT.floats)})`)}
      (v128.store ${place.wide(AT.floats)} (local.tee $value (v128.and ${place.mask} ${float})))
      ${update('value', 'v128.and', get('sizes'))}
      ${update('greatest', 'i32x4.max_u', get('value'))}
      ${update('least', 'i32x4.min_u', `(i64x2.add ${get('value')} ${get('ones')})`)}`,
  )}
  ${[
    ['greatest', 'i32x4.max_u'],
    ['least', 'i32x4.min_u'],
  ]
    .map(
      ([local, operation], index) => `
      ${set(local, `(i8x16.shuffle ${times(2, () => '4 5 6 7 12 13 14 15')} ${get(local)} ${get(local)})`)}
      (i32.store ${int(AT.results + index * 4)} ${across(operation, local)})`,
    )
    .join('\n')})`;

/** Below zero, a float's words have all bits but the sign inverted. */
const restoreSign = (shape: string, signs: string): string =>
  `(v128.xor ${get('value')} (${shape}.shr_u (i32x4.shr_s ${signs} ${int(31)}) ${int(1)}))`;
const shuffled = (bytes: string): string => `(i8x16.shuffle ${bytes} ${get('value')} ${get('value')})`;

export const SOURCE = `(module (memory (export "memory") 1 1)
  ${UNPACK} ${ADD_LINE} ${MARK} ${SUM} ${EXTREMES} ${SEARCH} ${SUM_FLOATS} ${FILL}
  ${sumDecimals('sumDecimals64', (quotient) => quotient)}
  ${sumDecimals('sumDecimals32', (quotient) => `(f64x2.promote_low_f32x4 (f32x4.demote_f64x2_zero ${quotient}))`)}
  ${widen('widenSteps', (place) => twoFloats(place, AT.steps))}
  ${widen(
    'widenLongs',
    (place) =>
      `(f64x2.add ${NEXT_LINE} (f64x2.add (f64x2.mul ${twoFloats(place, AT.steps)} ${get('worth')}) ${twoFloats(place, AT.lows)}))`,
  )}
  ${decode('decode64', restoreSign('i64x2', shuffled('4 5 6 7 4 5 6 7 12 13 14 15 12 13 14 15')))}
  ${decode(
    'decode32',
    `${set('value', shuffled('0 1 2 3 8 9 10 11 0 1 2 3 8 9 10 11'))} (f64x2.promote_low_f32x4 ${restoreSign('i32x4', get('value'))})`,
  )})`;
