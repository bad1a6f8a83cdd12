import fc from 'fast-check';
import { expect, it } from 'vitest';
import { findTimeZone, zoneRulesVersion } from '../../src/base/time-zone.ts';

const seconds = (time) => Date.parse(`${time}Z`) / 1000;

it.each([
  ['Europe/Berlin', '2024-07-01T12:00', 'once', '2024-07-01T10:00', '2024-07-01T10:00'],
  ['Europe/Berlin', '2024-10-27T02:00', 'twice', '2024-10-27T00:00', '2024-10-27T01:00'],
  ['Europe/Berlin', '2024-10-27T03:00', 'once', '2024-10-27T02:00', '2024-10-27T02:00'],
  ['Europe/Berlin', '2024-03-31T02:00', 'never', '2024-03-31T00:00', '2024-03-31T01:00'],
  ['Europe/Berlin', '1890-01-01T00:53:28', 'once', '1890-01-01T00:00', '1890-01-01T00:00'],
  ['Europe/Berlin', '9024-07-01T12:00', 'once', '9024-07-01T10:00', '9024-07-01T10:00'],
  ['America/Havana', '2018-11-04T00:00', 'twice', '2018-11-04T04:00', '2018-11-04T05:00'],
  ['Pacific/Apia', '2011-12-30T12:00', 'never', '2011-12-29T22:00', '2011-12-30T22:00'],
  ['utc', '2024-01-01T00:00', 'once', '2024-01-01T00:00', '2024-01-01T00:00'],
])('in %s, %s occurs %s', (name, local, occurs, earlier, later) => {
  expect(findTimeZone(name).instantsOf(seconds(local))).toEqual({
    occurs,
    earlier: seconds(earlier),
    later: seconds(later),
  });
});

it('settled history agrees with Intl, and each local time leads back to its instant', () => {
  const names = fc.constantFrom(
    'America/New_York',
    'Australia/Lord_Howe',
    'Asia/Kolkata',
    'Europe/Dublin',
    'US/Pacific',
  );
  const property = fc.property(names, fc.integer({ min: 0, max: 1_700_000_000 }), (timeZone, instant) => {
    const local = seconds(new Date(instant * 1000).toLocaleString('sv-SE', { timeZone }).replace(' ', 'T'));
    const zone = findTimeZone(timeZone);
    const { earlier, later } = zone.instantsOf(local);
    expect([earlier, later]).toContain(instant);
  });
  fc.assert(property, { seed: 3, numRuns: 300 });
});

it('only IANA names are zones, and the rules name their release', () => {
  for (const name of ['Mars/Olympus', 'constructor', '__proto__', '']) expect(findTimeZone(name)).toBeNull();
  expect(zoneRulesVersion()).toMatch(/^20\d\d[a-z]$/);
});
