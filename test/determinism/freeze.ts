import { SCENARIO_FOLDER } from '../../src/verify/scenario.ts';
import { fillAnswers } from './fill-answers.ts';
import { LEDGER } from './ledger.ts';

console.log(fillAnswers(SCENARIO_FOLDER, LEDGER).join('\n') || 'Every step is already frozen.');
