import { quote } from '../../base/errors.ts';
import { MAX_PRECISION } from '../../types/decimal-type.ts';
import { setting, settings as settingsOf } from '../setting.ts';
import { type Example, shown } from './evidence.ts';
import { NETWORK_HARM, TIME_HARM } from './lookalikes.ts';
import type { SpellingRules } from './rules.ts';
import { type Kind, Level } from './spelling.ts';
import type { Look } from './tally.ts';
import { LIKELY_FIRST_YEAR } from './time-parts.ts';
import type { ValueSurvey } from './value-survey.ts';

const MAX_EXPLAINED = 10;
const MAX_LISTED_NULLS = 3;
/** As many rows at either end of a file may be units or totals. */
const EDGE_ROWS = 3;

const TOTAL = /\b(?:totals?|sum)\b/i;
const AGAIN = 'drop the dataset and load again with';

interface Traits {
  readonly label: string;
  readonly harm: string;
  readonly type: string;
}

const NETWORKS: Traits = { label: 'networks', harm: NETWORK_HARM, type: 'cidr' };
const KINDS: Readonly<Record<Exclude<Kind, 'missing'>, Traits>> = {
  bool: { label: 'true or false', harm: 'each spelling is a value of its own', type: 'bool' },
  number: { label: 'numbers', harm: '9 sorts after 10', type: 'int64' },
  time: { label: 'dates or times', harm: TIME_HARM, type: 'timestamp' },
  address: { label: 'addresses', harm: '10.0.0.10 sorts before 10.0.0.9', type: 'ip' },
};

/** Names each column inferred as text that has no values, or whose values mostly look like something else. */
export function textWarnings(columns: readonly ValueSurvey[], rules: SpellingRules, rows: number): string[] {
  const namesOf = (surveys: readonly ValueSurvey[]): string => surveys.map(({ name }) => quote(name)).join(', ');
  const odd = columns.filter(({ tally }) => tally.isMostlyValues);
  const tops = odd.map(topOddLine).filter((line) => line > 0);
  const file = { rules, rows, firstLine: tops.length > 1 ? Math.max(...tops) + 1 : null };
  const warnings = odd.slice(0, MAX_EXPLAINED).map((survey) => explain(survey, file));
  if (odd.length > MAX_EXPLAINED) {
    const rest = odd.slice(MAX_EXPLAINED);
    const needed = new Set(rest.flatMap((survey) => diagnose(survey, file).settings.slice(0, 1)));
    const advice = needed.size === 0 ? '' : ` To read them, start with ${[...needed].join(' ')} added.`;
    warnings.push(`These too were kept as text, though their values look like more: ${namesOf(rest)}.${advice}`);
  }
  const flags = columns.filter(({ tally }) => tally.looks.length === 1 && [...tally.strays].sort().join() === 'f,t');
  if (flags.length > 0) {
    const types = settingsOf(
      'type',
      flags.map(({ name }) => `${name}:bool`),
    );
    warnings.push(`"t" and "f" were kept as text in ${namesOf(flags)}. For true and false, ${AGAIN} ${types} added.`);
  }
  const empty = columns.filter(({ tally }) => tally.looks.length === 0 && tally.doubtfulWords.count === 0);
  if (empty.length > 0) {
    const subject = empty.length === 1 ? `Column ${namesOf(empty)} has` : `Columns ${namesOf(empty)} have`;
    warnings.push(
      `${subject} no values to show a type, and became text: in rows that come later, 9 would sort after 10. ` +
        `To choose, ${AGAIN} a type such as ${setting('type', `${empty[0].name}:float64`)} added.`,
    );
  }
  return warnings;
}

interface File {
  readonly rules: SpellingRules;
  readonly rows: number;
  /** Where the rows start, if several columns show that those above are no data. */
  readonly firstLine: number | null;
}

/** Why a column is text, and what would change that. */
interface Diagnosis {
  readonly causes: string[];
  readonly settings: string[];
}

type SeenLook = Look & { readonly first: Example };

function mainLook({ tally }: ValueSurvey): SeenLook {
  return tally.looks.find(({ of }) => of !== 'text') as SeenLook;
}

function traitsOf({ network }: ValueSurvey, kind: keyof typeof KINDS): Traits {
  return kind === 'address' && network !== null ? NETWORKS : KINDS[kind];
}

function explain(survey: ValueSurvey, file: File): string {
  const { of, first } = mainLook(survey);
  const { label, harm } = typeof of === 'string' ? traitsOf(survey, of as keyof typeof KINDS) : of;
  const example = (of === 'address' && survey.network) || first;
  const { causes, settings } = diagnose(survey, file);
  const keep = setting('type', `${survey.name}:string`);
  return [
    `Column ${quote(survey.name)} was kept as text, though its values look like ${label}, such as ${quote(example.text)}.`,
    `As text, ${harm}.`,
    ...causes,
    ...(settings.length > 0 ? [`To read them, ${AGAIN} ${settings.join(' ')} added.`] : []),
    `If text is right, ${keep} says so.`,
  ].join(' ');
}

function diagnose(survey: ValueSurvey, file: File): Diagnosis {
  const { rules } = file;
  const { name, units, needsLenient, emptyText } = survey;
  const { of, first } = mainLook(survey);
  if (typeof of !== 'string') return { causes: [of.advice(name, first.text)], settings: [] };
  const kind = of as keyof typeof KINDS;
  const diagnosis: Diagnosis = { causes: [], settings: [] };
  const { causes, settings } = diagnosis;
  const isLenient = rules.inferred === Level.lenient;
  if (kind === 'number' && units.size > 1) {
    const [one, other] = [...units.values()].map(shown);
    return { causes: [`${one} and ${other} differ in currency or unit; convert them to one.`], settings };
  }
  const conflict = conflictOf(survey, rules, kind);
  if (conflict !== null) return { causes: [conflict], settings };
  const blocker = needsLenient ?? emptyText;
  // A long number is no cause by itself, but is one beside a fraction or a negative number.
  const code = survey.code ?? (blocker === null && survey.tally.looks.length === 1 ? survey.longNumber : null);
  const isPadded = code !== null && /^\D*0\d/.test(code.text);
  const isRounded = kind === 'number' && code !== null && !isPadded && survey.hasFraction && !isLenient;
  if (blocker !== null || isRounded || (kind === 'address' && !isLenient)) settings.push('lenient=true');
  const isNews = blocker !== null && blocker.text !== first.text && blocker.row !== survey.tally.text.first?.row;
  if (isNews) causes.push(`It also has ${shown(blocker)}.`);
  if (kind === 'number' && code !== null) {
    causes.push(`As a number, ${shown(code)} would lose ${isPadded ? 'its leading zero' : 'digits'}.`);
    const type =
      survey.hasFraction || code.text.length > MAX_PRECISION ? 'float64' : isPadded ? 'int64' : 'decimal(38,0)';
    if (!isRounded) settings.push(setting('type', `${name}:${type}`));
  }
  const hasOddValues = addOddValues(survey, file, diagnosis);
  if (settings.length === 0 && !hasOddValues && kind === 'time' && survey.shortYear === null) {
    causes.push(
      'No type holds them all: a time has at most 9 decimals, or 6 outside the years 1678 to 2261. Round them.',
    );
  } else if (settings.length === 0 && !hasOddValues)
    settings.push(setting('type', `${name}:${traitsOf(survey, kind).type}`));
  if (settings.length > 0) addOpenQuestions(survey, rules, kind, diagnosis);
  return diagnosis;
}

function conflictOf({ evidence }: ValueSurvey, { hints, typed }: SpellingRules, kind: Kind): string | null {
  if (kind !== 'number' && kind !== 'time') return null;
  const [one, other] = evidence.only;
  if (one !== null && other !== null) return `${shown(one)} and ${shown(other)} cannot be read in the same way.`;
  const parameter = kind === 'number' ? 'decimalMark' : 'dateOrder';
  const hint = typed < Level.csv ? undefined : hints[parameter];
  const against = hint === undefined ? null : hint === '.' || hint === 'dmy' ? other : one;
  return against === null ? null : `${shown(against)} goes against ${parameter}=${hint} in the request.`;
}

/** The looks of the values that are unlike most, in order of their first. */
function oddLooks(survey: ValueSurvey): SeenLook[] {
  const { looks, doubtfulWords } = survey.tally;
  const main = mainLook(survey);
  const areWordsOdd = main.of !== 'number' && main.of !== 'bool' && doubtfulWords.count > 0;
  const odd = [...looks.filter((look) => look !== main), ...(areWordsOdd ? [doubtfulWords] : [])] as SeenLook[];
  return odd.sort((a, b) => a.first.row - b.first.row);
}

/** The line of a column's last odd value, if all are above its other values; or else 0. */
function topOddLine(survey: ValueSurvey): number {
  const { text, lastStray } = survey.tally;
  const odd = oddLooks(survey);
  if (odd.length !== 1 || odd[0] !== text || lastStray === null) return 0;
  return lastStray.row < Math.min(EDGE_ROWS, mainLook(survey).first.row) ? lastStray.line : 0;
}

/** Points out the values that are unlike most, and returns whether there are any. */
function addOddValues(survey: ValueSurvey, { rows, firstLine }: File, { causes, settings }: Diagnosis): boolean {
  const { tally } = survey;
  const odd = oddLooks(survey);
  if (odd.length === 0) return false;
  const [{ first, of }] = odd;
  const count = odd.reduce((sum, look) => sum + look.count, 0);
  const topLine = topOddLine(survey);
  if (topLine > 0 && firstLine !== null) {
    causes.push(`${shown(first)} seems to be in a row of units, or part of the header.`);
    settings.push(`firstLine=${firstLine}`);
    return true;
  }
  if (typeof of !== 'string') {
    causes.push(`${shown(first)} cannot be read. ${of.advice(survey.name, first.text)}`);
    return true;
  }
  if (first.line > 0 && first.text.trim() === survey.name) {
    causes.push(`${shown(first)} seems to repeat the header, as where files were joined. Remove such lines.`);
    return true;
  }
  causes.push(`${shown(first)} is not one of them.`);
  if (topLine > 0) causes.push(`If that is in a row of units, firstLine=${topLine + 1} leaves the row out.`);
  else if (first.line > 0 && count <= EDGE_ROWS && first.row + count >= rows) {
    if (TOTAL.test(first.text)) {
      settings.push(`lastLine=${first.line - 1}`);
      return true;
    }
    causes.push(`If that is in a footer, lastLine=${first.line - 1} leaves it out.`);
  }
  const texts = new Set([...tally.strays, ...odd.map((look) => look.first.text.trim())]);
  const areAllKnown = odd.every((look) => look.of === 'text' || look.count === 1);
  // A stray with digits is more likely a value that was badly typed.
  if (areAllKnown && !/\d/.test([...tally.strays].join()) && texts.size <= MAX_LISTED_NULLS)
    settings.push(settingsOf('null', [...texts]));
  else
    causes.push(
      `Correct such values, or name each that means "no value", as ${setting('null', first.text.trim())} does.`,
    );
  return true;
}

/** Adds what the next try would otherwise be refused for. */
function addOpenQuestions(survey: ValueSurvey, { hints }: SpellingRules, kind: Kind, diagnosis: Diagnosis): void {
  const { shown: reading, twofold } = survey.evidence;
  if (survey.shortYear !== null && hints.firstYear === undefined) {
    diagnosis.settings.push(`firstYear=${LIKELY_FIRST_YEAR}`);
  }
  if (reading !== null || twofold === null) return;
  if (kind === 'time' && hints.dateOrder === undefined) {
    diagnosis.causes.push(`${quote(twofold.text)} also needs dateOrder=dmy or dateOrder=mdy to say which is the day.`);
  } else if (kind === 'number' && survey.hasThousandsMarks && hints.decimalMark === undefined) {
    diagnosis.causes.push(`${quote(twofold.text)} also needs decimalMark=. or decimalMark=, to say what its comma is.`);
  }
}
