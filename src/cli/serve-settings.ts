import { readFileSync } from 'node:fs';
import { formatBytes, type Limits, MAX_VALUE_BYTES } from '../base/limits.ts';
import { isLoopback } from '../http/guard.ts';
import { type AppOptions, LOG_LEVELS } from '../http/options.ts';
import { Failure, parseCommandLine, UsageError } from './command.ts';

/** Each flag with the name of its value, if it takes one, and its help. */
export const SERVE_FLAGS = {
  port: ['N', 'Port to listen on (8080; PORT works too; 0 picks a free one)'],
  host: ['ADDRESS', 'Address to listen on (127.0.0.1)'],
  'data-dir': ['DIR', 'Where writes are kept (./data)'],
  memory: [null, 'Keep nothing on disk'],
  demo: [null, 'Add generated sample datasets'],
  auth: ['on|off', 'off serves beyond loopback with no token (on)'],
  'log-level': ['LEVEL', `${LOG_LEVELS.join(', ')} (info); debug logs each request`],
  'max-memory': ['SIZE', "Budget for data and uploads, such as 512mb or 4gb (a share of the container's limit)"],
  'max-json-size': ['SIZE', 'Largest JSON body (64mb)'],
  'max-file-size': ['SIZE', 'Largest body in another format (1gb)'],
  'max-value-size': ['SIZE', 'Largest value (1mb; at most 2mb)'],
  'max-key-size': ['SIZE', 'Largest sort key or id (4kb)'],
  'max-batch-keys': ['N', 'Most keys in a batch (1000000)'],
  'max-page-rows': ['N', 'Most rows in a page (100000)'],
  'max-queued-writes': ['N', 'Most writes under way at once (1024)'],
} as const;

type FlagName = keyof typeof SERVE_FLAGS;
type Environment = Readonly<Record<string, string | undefined>>;

export interface ServeSettings {
  readonly port: number;
  readonly host: string;
  readonly demo: boolean;
  readonly app: AppOptions;
}

const SIZE_UNITS = ['', 'k', 'm', 'g', 't'];

/** Reads each setting from its flag, or else from its `RANKLINE_*` variable. */
class Sources {
  readonly #flags: Readonly<Record<string, unknown>>;
  readonly #environment: Environment;

  constructor(args: readonly string[], environment: Environment) {
    const specs = Object.entries(SERVE_FLAGS).map(([name, [value]]) => [
      name,
      { type: value === null ? 'boolean' : 'string' },
    ]);
    this.#flags = parseCommandLine(args, Object.fromEntries(specs)).flags;
    this.#environment = environment;
  }

  isFlag(name: FlagName): boolean {
    return this.#flags[name] !== undefined;
  }

  /** `parse` returns undefined for text that is not what `expected` says. */
  read<Value>(name: FlagName, expected: string, parse: (text: string) => Value | undefined): Value | undefined {
    const variables = [`RANKLINE_${name.toUpperCase().replaceAll('-', '_')}`, ...(name === 'port' ? ['PORT'] : [])];
    const variable = variables.find((candidate) => this.#isSet(candidate));
    if (!this.isFlag(name) && variable === undefined) return undefined;
    const text = String(this.#flags[name] ?? this.#environment[variable as string]);
    const value = parse(text);
    if (value !== undefined) return value;
    throw new UsageError(
      `${this.isFlag(name) ? `--${name}` : variable} is ${JSON.stringify(text)}; it takes ${expected}.`,
    );
  }

  text(name: FlagName): string | undefined {
    return this.read(name, 'some text', (text) => text || undefined);
  }

  choice<Choice extends string>(name: FlagName, choices: readonly Choice[]): Choice | undefined {
    return this.read(name, `one of ${choices.join(', ')}`, (text) => choices.find((choice) => choice === text));
  }

  switch(name: FlagName): boolean {
    const choice = this.choice(name, ['true', '1', 'false', '0']);
    return choice === 'true' || choice === '1';
  }

  count(name: FlagName, min = 1, max = 2 ** 31 - 1): number | undefined {
    return this.read(name, `a whole number from ${min} to ${max}`, (text) =>
      /^\d+$/.test(text) && Number(text) >= min && Number(text) <= max ? Number(text) : undefined,
    );
  }

  size(name: FlagName, max = 2 ** 50): number | undefined {
    return this.read(
      name,
      `a size such as 512mb or 4gb${max < 2 ** 50 ? `, at most ${formatBytes(max)}` : ''}`,
      (text) => {
        const [, amount, unit = ''] = /^(\d+(?:\.\d+)?) ?(?:([kmgt])i?)?b?$/.exec(text.toLowerCase()) ?? [];
        const bytes = Math.floor(Number(amount) * 1024 ** SIZE_UNITS.indexOf(unit));
        return bytes >= 1 && bytes <= max ? bytes : undefined;
      },
    );
  }

  /** Kubernetes sets RANKLINE_PORT=tcp://... in every pod beside a Service named rankline. */
  #isSet(variable: string): boolean {
    const text = this.#environment[variable];
    return text !== undefined && text !== '' && !(variable === 'RANKLINE_PORT' && text.startsWith('tcp://'));
  }
}

export function serveSettings(args: readonly string[], environment: Environment): ServeSettings {
  const sources = new Sources(args, environment);
  const host = sources.text('host') ?? '127.0.0.1';
  const auth = sources.choice('auth', ['on', 'off']);
  const readTokens = tokensFrom(environment, 'RANKLINE_READ_TOKENS');
  const writeTokens = tokensFrom(environment, 'RANKLINE_WRITE_TOKENS');
  const hasTokens = readTokens.length + writeTokens.length > 0;
  if (hasTokens && auth === 'off')
    throw new UsageError('--auth off contradicts the tokens that are set; drop one or the other.');
  if (!hasTokens && auth !== 'off' && !isLoopback(host)) {
    throw new UsageError(
      `Listening on ${host} would open the data to the network. Set RANKLINE_WRITE_TOKENS, or pass --auth off if something else guards it.`,
    );
  }
  if (sources.isFlag('memory') && sources.isFlag('data-dir'))
    throw new UsageError('--memory keeps nothing, so it cannot go with --data-dir.');
  const isInMemory = sources.switch('memory') && !sources.isFlag('data-dir');
  const app: AppOptions = {
    dataDir: isInMemory ? undefined : (sources.text('data-dir') ?? './data'),
    maxMemory: sources.size('max-memory'),
    limits: limitsFrom(sources),
    logLevel: sources.choice('log-level', LOG_LEVELS) ?? 'info',
    auth,
    readTokens,
    writeTokens,
  };
  return { port: sources.count('port', 0, 65_535) ?? 8080, host, demo: sources.switch('demo'), app };
}

function limitsFrom(sources: Sources): Partial<Limits> {
  const limits: Partial<Limits> = {
    jsonBytes: sources.size('max-json-size', 2 ** 30),
    fileBytes: sources.size('max-file-size'),
    valueBytes: sources.size('max-value-size', MAX_VALUE_BYTES),
    keyBytes: sources.size('max-key-size', MAX_VALUE_BYTES),
    batchKeys: sources.count('max-batch-keys'),
    pageRows: sources.count('max-page-rows'),
    queuedWrites: sources.count('max-queued-writes'),
  };
  return Object.fromEntries(Object.entries(limits).filter(([, value]) => value !== undefined));
}

function tokensFrom(environment: Environment, variable: string): string[] {
  const path = environment[`${variable}_FILE`];
  const split = (text: string): string[] =>
    text
      .split(/[,\r\n]/)
      .map((token) => token.trim())
      .filter((token) => token !== '');
  const tokens = split(environment[variable] ?? '');
  if (path) {
    const inFile = split(readTokenFile(`${variable}_FILE`, path));
    // Starting with no guard because a secret was mounted empty would be worse than not starting.
    if (inFile.length === 0) throw new Failure(`${variable}_FILE names ${path}, which holds no token.`);
    tokens.push(...inFile);
  }
  if (tokens.every((token) => /^[\x21-\x7e]+$/.test(token))) return tokens;
  throw new Failure(`A token in ${variable} has a space or a non-ASCII character, so no header could carry it.`);
}

function readTokenFile(variable: string, path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    throw new Failure(`${variable} names ${path}, which cannot be read (${(error as NodeJS.ErrnoException).code}).`);
  }
}
