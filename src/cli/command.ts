import { parseArgs } from 'node:util';

/** One word of the command line, such as `serve`. */
export interface Command {
  /** One line for the list of commands. */
  readonly summary: string;
  /** What `--help` prints: usage, flags and an example. */
  readonly help: string;
  /** Resolves to the exit code. */
  run(args: readonly string[]): Promise<number>;
}

/** Ends a command with a one-line message that says what to do, and exit code 1. */
export class Failure extends Error {
  readonly exitCode: number = 1;
}

/** The command line itself is wrong. */
export class UsageError extends Failure {
  override readonly exitCode: number = 2;
}

type FlagSpecs = Record<string, { readonly type: 'string' | 'boolean'; readonly multiple?: boolean }>;

export const ONE = { type: 'string' } as const;
export const MANY = { type: 'string', multiple: true } as const;
export const SWITCH = { type: 'boolean' } as const;

export type Flags<Specs extends FlagSpecs> = {
  readonly [Name in keyof Specs]?: Specs[Name]['type'] extends 'boolean'
    ? boolean
    : Specs[Name]['multiple'] extends true
      ? string[]
      : string;
};

function unknownFlag(given: string, names: readonly string[]): UsageError {
  const longer = names.map((name) => `--${name}`).filter((flag) => flag.startsWith(`${given}-`));
  const hint = longer.length === 0 ? '' : ` Did you mean ${longer.join(' or ')}?`;
  return new UsageError(`${given} is not a flag of this command.${hint}`);
}

/** Reads flags and exactly the named positional arguments. A value may start with one dash, as `-score` does. */
export function parseCommandLine<const Specs extends FlagSpecs>(
  args: readonly string[],
  options: Specs,
  positionalNames: readonly string[] = [],
): { flags: Flags<Specs>; positionals: string[] } {
  const { values, positionals, tokens } = parseArgs({ args: [...args], options, strict: false, tokens: true });
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    if (!Object.hasOwn(options, token.name)) throw unknownFlag(token.rawName, Object.keys(options));
    const hasValue = token.value !== undefined && (token.inlineValue || !token.value.startsWith('--'));
    if (options[token.name].type === 'string' && !hasValue) throw new UsageError(`${token.rawName} needs a value.`);
    if (options[token.name].type === 'boolean' && hasValue) throw new UsageError(`${token.rawName} takes no value.`);
  }
  const expected = positionalNames.length;
  if (positionals.length < expected) throw new UsageError(`${positionalNames[positionals.length]} is missing.`);
  if (positionals.length > expected)
    throw new UsageError(`${JSON.stringify(positionals[expected])} is one argument too many.`);
  return { flags: values as Flags<Specs>, positionals };
}
