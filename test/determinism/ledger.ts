import { createHash } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import type { Scenario } from '../../src/verify/scenario.ts';

export const LEDGER = fileURLToPath(new URL('frozen.txt', import.meta.url));

const label = (scenario: Scenario): string => `${scenario.file}: ${scenario.title}`;

/** The ledger line that freezes a scenario's first steps. */
export function ledgerLine(scenario: Scenario, steps = scenario.steps.length): string {
  const checksum = createHash('sha256').update(JSON.stringify(scenario.steps.slice(0, steps)));
  return `${checksum.digest('hex')} ${steps} ${label(scenario)}`;
}

/** Lines whose steps were since edited, reordered or removed. Steps added at the end break no line. */
export function brokenLines(ledger: string, scenarios: Scenario[]): string[] {
  const holds = (line: string): boolean =>
    scenarios.some(
      (scenario) => line.endsWith(label(scenario)) && line === ledgerLine(scenario, Number(line.split(' ')[1])),
    );
  return ledger.split('\n').filter((line) => line !== '' && !holds(line));
}

export function missingLines(ledger: string, scenarios: Scenario[]): string[] {
  return scenarios.map((scenario) => ledgerLine(scenario)).filter((line) => !ledger.split('\n').includes(line));
}
