import { badRequest } from './refusal.ts';

/** A number as it was written. */
export class Digits {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

/** An object as it was written: in order, with repeated members. */
export class Members {
  readonly entries: [string, Json][];

  constructor(entries: [string, Json][]) {
    this.entries = entries;
  }

  get(name: string): Json | undefined {
    return this.entries.findLast(([key]) => key === name)?.[1];
  }
}

export type Json = null | boolean | string | Digits | Members | Json[];

const TOKEN = /"(?:[^"\\]|\\.)*"|[{}[\]]|[^\s"{}[\],:]+/g;

/** JSON.parse judges the syntax, so this only has to walk tokens that are known to be in order. */
export function parseJson(text: string): Json {
  try {
    JSON.parse(text);
  } catch {
    badRequest();
  }
  const tokens = text.match(TOKEN) ?? [];
  let next = 0;
  function until<T>(closer: string, read: () => T): T[] {
    const items: T[] = [];
    while (tokens[next] !== closer) items.push(read());
    next++;
    return items;
  }
  function value(): Json {
    const token = tokens[next++];
    if (token === '[') return until(']', value);
    if (token === '{') return new Members(until('}', () => [value() as string, value()]));
    return /^[-\d]/.test(token) ? new Digits(token) : JSON.parse(token);
  }
  return value();
}

export function printJson(json: Json): string {
  if (json instanceof Digits) return json.text;
  if (json instanceof Members) return object(json.entries.map(([name, value]) => [name, printJson(value)]));
  return Array.isArray(json) ? array(json.map(printJson)) : JSON.stringify(json);
}

/** JSON text, or a value whose own text is JSON. Undefined leaves a member out. */
type Printed = string | number | boolean | null | undefined;

export function array(items: Printed[]): string {
  return `[${items.map(String).join(',')}]`;
}

export function object(members: [string, Printed][] | Record<string, Printed>): string {
  const entries = Array.isArray(members) ? members : Object.entries(members);
  const present = entries.filter(([, text]) => text !== undefined);
  return `{${present.map(([name, text]) => `${JSON.stringify(name)}:${text}`).join(',')}}`;
}
