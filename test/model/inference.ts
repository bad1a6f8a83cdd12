import { compareFractions, parseFraction } from './fraction.ts';
import { Digits, type Json } from './json.ts';
import { Refusal } from './refusal.ts';
import { NON_FINITE, typeNamed } from './types.ts';

function fits(name: string, json: Json): boolean {
  const type = typeNamed(name);
  try {
    return type.holds(type.read(json));
  } catch (error) {
    if (error instanceof Refusal) return false;
    throw error;
  }
}

const isPadded = ({ text }: Digits): boolean => /^-?0\d/.test(text);
const isWhole = (json: Json): boolean => json instanceof Digits && /^-?\d+$/.test(json.text) && !isPadded(json);

function isFloat(json: Json): boolean {
  if (!(json instanceof Digits)) return NON_FINITE.includes(json as string);
  const value = Number(json.text);
  if (isPadded(json) || !Number.isFinite(value)) return false;
  if (isWhole(json)) return Number.isSafeInteger(value);
  return compareFractions(parseFraction(json.text), parseFraction(String(value))) === 0;
}

const CANDIDATES: [string, (json: Json) => boolean][] = [
  ['bool', (json) => typeof json === 'boolean'],
  ['int64', (json) => isWhole(json) && fits('int64', json)],
  ['uint64', (json) => isWhole(json) && fits('uint64', json)],
  ['float64', isFloat],
  ['date', (json) => typeof json === 'string' && json.length === 10 && fits('date', json)],
  ['timestamp(us)', (json) => fits('timestamp(us)', json)],
  ['timestamp(ns)', (json) => fits('timestamp(ns)', json)],
];

const ADDRESSES = ['ip', 'cidr'].map((name): (typeof CANDIDATES)[number] => [name, (json) => fits(name, json)]);

/** The first type that holds all the values and loses no digit. */
export function inferType(values: Json[], isLenient = false): string {
  const present = values.filter((value) => value !== null);
  if (present.some(Array.isArray)) return 'json';
  const candidates = isLenient ? [...CANDIDATES, ...ADDRESSES] : CANDIDATES;
  return candidates.find(([, holds]) => present.length > 0 && present.every(holds))?.[0] ?? 'string';
}
