import { UsageError } from './command.ts';

export const LOCAL_URL = 'http://127.0.0.1:8080';

/** The server that a command talks to. */
export interface Target {
  readonly url: URL;
  readonly token: string | undefined;
}

/** The address is `--url`, else RANKLINE_URL, else `fallback`. A token is never a flag, since `ps` shows those. */
export function targetOf(flag: string | undefined, environment: NodeJS.ProcessEnv, fallback?: string): Target {
  const [source, text] =
    flag === undefined && environment.RANKLINE_URL
      ? ['RANKLINE_URL', environment.RANKLINE_URL]
      : ['--url', flag ?? fallback];
  if (text === undefined) throw new UsageError(`Name the server with --url or RANKLINE_URL, such as ${LOCAL_URL}.`);
  if (!/^https?:\/\/[^?]+$/i.test(text) || !URL.canParse(text)) {
    throw new UsageError(`${source} must be the address of a server, such as ${LOCAL_URL}.`);
  }
  const url = new URL(text);
  if (url.username || url.password) throw new UsageError(`${source} takes no user or password; set RANKLINE_TOKEN.`);
  const token = environment.RANKLINE_TOKEN?.trim();
  // fetch would refuse such a header with a message that quotes it.
  if (token && /[^ -~]/.test(token)) throw new UsageError('RANKLINE_TOKEN must be one line of printable ASCII.');
  return { url, token };
}
