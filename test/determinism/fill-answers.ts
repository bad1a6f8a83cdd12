import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { callFor, frozenPart } from '../../src/verify/exchange.ts';
import { loadScenarios, type Scenario, type Step } from '../../src/verify/scenario.ts';
import { cursorIn, Model } from '../model/model.ts';
import { brokenLines, missingLines } from './ledger.ts';

/** Editors drop or normalise such characters. */
function spellOutInvisibles(json: string): string {
  return json.replace(
    /[\u007f-\u009f\u2028\u2029\ue000-\uf8ff\ufeff\uffff]|[\u0300-\u036f]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

function answered(scenario: Scenario): Scenario {
  const model = new Model();
  let cursor = '';
  const steps = scenario.steps.map((draft, index): Step => {
    const { status, answer, error, ...question } = JSON.parse(JSON.stringify(draft).replaceAll('$next', cursor));
    const reply = model.answer(callFor(question, 'scratch'));
    cursor = cursorIn(reply.body) ?? cursor;
    const step: Step =
      reply.status >= 400
        ? { ...question, status: reply.status, error: JSON.parse(reply.body) }
        : { ...question, status: reply.status, answer: frozenPart(reply.body, 'scratch') };
    const written = JSON.stringify([status, answer, error]);
    if (written !== '[null,null,null]' && written !== JSON.stringify([step.status, step.answer, step.error])) {
      throw new Error(`Step ${index + 1} of "${scenario.title}" has an answer that the model does not give`);
    }
    return step;
  });
  return { ...scenario, steps };
}

/** Gives the model's answer to each step that has none, and freezes it. Writes nothing if an old answer would change. */
export function fillAnswers(folder: string, ledgerPath: string): string[] {
  const ledger = readFileSync(ledgerPath, 'utf8');
  const drafts = loadScenarios(folder);
  const broken = brokenLines(ledger, drafts);
  if (broken.length > 0) throw new Error(`Frozen steps were changed:\n${broken.join('\n')}`);
  const scenarios = drafts.map(answered);
  for (const file of new Set(scenarios.map((scenario) => scenario.file))) {
    const content = scenarios
      .filter((scenario) => scenario.file === file)
      .map(({ title, steps }) => ({ title, steps }));
    writeFileSync(join(folder, file), `${spellOutInvisibles(JSON.stringify(content, null, 2))}\n`);
  }
  const added = missingLines(ledger, scenarios);
  appendFileSync(ledgerPath, added.map((line) => `${line}\n`).join(''));
  return added;
}
