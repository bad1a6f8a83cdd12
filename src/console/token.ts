import { button, div, el, field, find, openDialog, textInput } from './dom.ts';

const STORAGE_KEY = 'rankline-token';
const forgetButton = find('#forget-token');

/** Storage may be blocked; the token then lasts until the page is left. */
function withStorage<Result>(use: (storage: Storage) => Result): Result | null {
  try {
    return use(sessionStorage);
  } catch {
    return null;
  }
}

let token = withStorage((storage) => storage.getItem(STORAGE_KEY));
let asking: Promise<boolean> | null = null;

forgetButton.hidden = token === null;
forgetButton.onclick = () => {
  withStorage((storage) => storage.removeItem(STORAGE_KEY));
  location.reload();
};

export function currentToken(): string | null {
  return token;
}

/** Resolves to whether a token was entered. Requests that are refused together share one prompt. */
export function askForToken(reason: string): Promise<boolean> {
  asking ??= new Promise((resolve) => {
    const input = textInput({ type: 'password', required: true, pattern: '\\s*[!-~]+\\s*' });
    input.title = 'ASCII letters, digits and punctuation, with no space';
    const cancel = button('Cancel', () => dialog.close());
    const form = el(
      'form',
      { className: 'stack' },
      el('p', {}, reason),
      field('Token', input),
      el('p', { className: 'quiet' }, 'It is kept in this tab only, and sent only to this service.'),
      div('actions', cancel, el('button', { className: 'primary' }, 'Continue')),
    );
    const dialog = openDialog('Enter a token', form);
    form.onsubmit = (event) => {
      event.preventDefault();
      const entered = input.value.trim();
      token = entered;
      withStorage((storage) => storage.setItem(STORAGE_KEY, entered));
      forgetButton.hidden = false;
      dialog.close('entered');
    };
    dialog.addEventListener('close', () => {
      asking = null;
      resolve(dialog.returnValue === 'entered');
    });
  });
  return asking;
}
