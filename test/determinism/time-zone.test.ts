import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { loadScenarios } from '../../src/verify/scenario.ts';
import { isLarge } from './harness.ts';

// Chatham is 45 minutes off the hour and has summer time. Turkish has a decimal comma and its own rules for i.
test('the answers are the frozen ones in another time zone and locale', async () => {
  const script = fileURLToPath(new URL('play-in-process.ts', import.meta.url));
  const env = { ...process.env, TZ: 'Pacific/Chatham', LC_ALL: 'tr_TR.UTF-8' };
  const { stdout } = await promisify(execFile)(process.execPath, ['--import', 'tsx', script], { env });
  expect(JSON.parse(stdout)).toEqual({
    locale: 'tr-TR',
    timeZone: 'Pacific/Chatham',
    played: loadScenarios().filter((scenario) => !isLarge(scenario)).length,
    differences: '',
  });
});
