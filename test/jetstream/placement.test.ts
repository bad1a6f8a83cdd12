import fc from 'fast-check';
import { expect, test } from 'vitest';
import { shouldTrim, trimWarning } from '../../src/storage/jetstream/options.ts';
import { Placement } from '../../src/storage/jetstream/placement.ts';

const NAMES = ['a', 'A', 'a.b', 'axb', 'log-1', 'log-old', 'blog-1'];

test.for([
  [undefined, NAMES],
  [['a'], ['a']],
  [['a.b'], ['a.b']],
  [
    ['log-*', 'A'],
    ['A', 'log-1', 'log-old'],
  ],
  [['log-*', '!*-old'], ['log-1']],
  [['!*-*'], ['a', 'A', 'a.b', 'axb']],
])('the patterns %j hold %j', ([patterns, held]) => {
  expect(NAMES.filter((name) => new Placement(patterns).holds(name))).toEqual(held);
});

test('a star matches as .* does in a regular expression', () => {
  const property = fc.property(fc.stringMatching(/^[ab*]{1,6}$/), fc.stringMatching(/^[ab]{1,6}$/), (pattern, name) => {
    expect(new Placement([pattern]).holds(name)).toBe(new RegExp(`^${pattern.replaceAll('*', '.*')}$`).test(name));
  });
  fc.assert(property, { seed: 8, numRuns: 2000 });
});

test.for([
  ['2.9.25', false],
  ['2.10.29', false],
  ['2.11.9', false],
  ['2.11.16', false],
  ['2.11.17', true],
  ['2.12.0-RC.1', false],
  ['2.12.0', false],
  ['2.12.14', false],
  ['2.12.15-RC.1', false],
  ['2.12.15', true],
  ['2.14.0-RC.1', false],
  ['2.14.0', true],
  ['2.15.0', true],
  ['3.0.0', true],
  ['', false],
])('trimming by default on server "%s" is %s, and on and off overrule that', ([version, trims]) => {
  expect([undefined, 'auto', 'on', 'off'].map((choice) => shouldTrim(choice, version))).toEqual([
    trims,
    trims,
    true,
    false,
  ]);
});

const REMEDY = 'can lose answered writes: upgrade NATS to 2.15.1 or later, or pass --nats-trim off';

test.for(['2.11.17', '2.12.15', '2.14.5', '2.14.10', '2.15.0', '2.15.1-RC.1'])(
  'a node that trims on server %s warns of a power cut, and says what to do',
  (version) => {
    const warning = `a power cut soon after a trim ${REMEDY}`;
    const warnings = [undefined, 'auto', 'on', 'off'].map((choice) => trimWarning(choice, version));
    expect(warnings).toEqual([warning, warning, warning, null]);
  },
);

test.for(['2.9.10', '2.10.27', '2.12.14', ''])(
  'on server "%s" a node warns of growth, or else of a kill',
  (version) => {
    expect(trimWarning('auto', version)).toMatch(/^streams grow without bound.*upgrade NATS to 2\.15\.1/);
    expect(trimWarning('on', version)).toBe(`a power cut or a killed server soon after a trim ${REMEDY}`);
    expect(trimWarning('off', version)).toBeNull();
  },
);

test.for(['2.15.1', '2.15.10', '2.16.0-RC.1', '3.0.0'])('server %s gets no warning', (version) => {
  for (const choice of [undefined, 'auto', 'on', 'off']) expect(trimWarning(choice, version)).toBeNull();
});
