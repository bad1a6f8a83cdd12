import type { FastifyInstance, InjectOptions } from 'fastify';
import { describeDifference } from '../../src/verify/describe-difference.ts';
import type { Send } from '../../src/verify/exchange.ts';
import { play } from '../../src/verify/play.ts';
import { replyOf } from '../../src/verify/reply.ts';
import type { Scenario } from '../../src/verify/scenario.ts';

export function sendTo(app: FastifyInstance): Send {
  return async (call) => {
    const response = await app.inject(call as InjectOptions);
    return replyOf(response.statusCode, String(response.headers['content-type']), response.rawPayload);
  };
}

export const isGenerated = (scenario: Scenario): boolean => scenario.steps.some((step) => step.generate);

/** Too slow to play in every way that the others are. */
export const isLarge = (scenario: Scenario): boolean => scenario.steps.some((step) => step.generate?.rows > 5000);

let datasets = 0;

/** A report of every answer that is not the frozen one: empty when all is well. */
export async function differencesIn(scenario: Scenario, send: Send): Promise<string> {
  const { differences } = await play(scenario, `scenario-${datasets++}`, send);
  return differences.map((difference) => `${scenario.title}\n${describeDifference(difference)}\n`).join('');
}
