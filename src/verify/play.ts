import { callFor, frozenPart, isWrite, type Reply, type Send, versionAfter, withMinVersion } from './exchange.ts';
import type { Scenario, Step } from './scenario.ts';

export interface Difference {
  /** Counted from 1. */
  readonly step: number;
  readonly request: string;
  readonly expected: string;
  readonly actual: string;
}

export interface Outcome {
  readonly played: number;
  readonly differences: readonly Difference[];
}

function membersOf(body: string): Record<string, unknown> {
  try {
    return Object(JSON.parse(body));
  } catch {
    return {};
  }
}

function agrees(step: Step, reply: Reply): boolean {
  if (reply.status !== step.status) return false;
  if (!step.error) return reply.body === step.answer;
  const problem = membersOf(reply.body);
  return Object.entries(step.error).every(([name, value]) => problem[name] === value);
}

/** Plays a scenario on a dataset name that has never been used, and leaves the dataset there. */
export async function play(scenario: Scenario, dataset: string, send: Send): Promise<Outcome> {
  const differences: Difference[] = [];
  let version = 0;
  let played = 0;
  for (const step of scenario.steps) {
    const call = callFor(step, dataset);
    const writes = isWrite(call);
    const { status, body } = await send(writes || version === 0 ? call : withMinVersion(call, version));
    const reply = { status, body: frozenPart(body, dataset) };
    played++;
    if (agrees(step, reply)) {
      if (writes) version = versionAfter(reply, version);
      continue;
    }
    differences.push({
      step: played,
      request: `${step.request} ${step.body ?? ''}`.trimEnd(),
      expected: `${step.status} ${step.error ? JSON.stringify(step.error) : step.answer}`,
      actual: `${reply.status} ${reply.body}`,
    });
    // The dataset may now hold other rows, and every later difference would be an echo of this one.
    if (writes) break;
  }
  return { played, differences };
}
