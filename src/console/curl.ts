import { type Call, urlOf } from './api.ts';
import { button, div, el } from './dom.ts';
import { currentToken } from './token.ts';

/** For a POSIX shell, where nothing is special between single quotes. */
function quoted(word: string): string {
  return `'${word.replaceAll("'", "'\\''")}'`;
}

/** The token stays out of it: the shell takes that from the environment. */
function curlOf(call: Call, savedAs: string | undefined): string {
  const method = call.method === undefined || call.method === 'POST' ? [] : ['-X', call.method];
  const words = ['curl', ...method, quoted(urlOf(call))];
  if (currentToken() !== null) words.push('-H "Authorization: Bearer $RANKLINE_TOKEN"');
  for (const [name, value] of Object.entries(call.headers ?? {})) words.push('-H', quoted(`${name}: ${value}`));
  if (call.body instanceof File) words.push('--data-binary', quoted(`@./${call.body.name}`));
  if (typeof call.body === 'string') words.push('--data-binary', quoted(call.body));
  if (savedAs !== undefined) words.push('-o', quoted(savedAs));
  return words.join(' ');
}

export function curlBar(call: Call, savedAs?: string): HTMLElement {
  const command = curlOf(call, savedAs);
  const code = el('code', { title: command }, command);
  const copy = button('Copy as curl', async () => {
    try {
      await navigator.clipboard.writeText(command);
      copy.textContent = 'Copied';
    } catch {
      // There is no clipboard API over plain HTTP beyond loopback.
      getSelection()?.selectAllChildren(code);
      copy.textContent = document.execCommand('copy') ? 'Copied' : 'Press Ctrl+C';
    }
    setTimeout(() => copy.replaceChildren('Copy as curl'), 2000);
  });
  copy.ariaLive = 'polite';
  return div('curl', code, copy);
}
