import { hash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { Refusal } from '../../base/errors.ts';
import { PACKAGE_ROOT } from '../../base/package-root.ts';
import type { App } from '../route.ts';

const FOLDER = new URL('dist/console/', PACKAGE_ROOT);

const BASE_POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; " +
  "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
const CONSOLE_POLICY = `${BASE_POLICY}; img-src 'self'; require-trusted-types-for 'script'; trusted-types 'none'`;
// The viewer's style sheet holds its icons, and it renders the document's Markdown as sanitised HTML.
const REFERENCE_POLICY = `${BASE_POLICY}; img-src 'self' data:`;

const ASSETS = ['console.js', 'console.css', 'docs.js', 'docs.css', 'swagger-ui-bundle.js', 'swagger-ui.css'];

const MEDIA_TYPE_OF_EXTENSION: Record<string, string> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.txt': 'text/plain',
};

interface Built {
  readonly bytes: Buffer;
  readonly etag: string;
}

/** The console and the API reference. They are open to all, as they hold no data: they call the API like any client. */
export function addPages(app: App): void {
  addFile(app, '/', 'index.html', CONSOLE_POLICY);
  addFile(app, '/docs', 'docs.html', REFERENCE_POLICY);
  for (const file of [...ASSETS, 'icon.svg', 'licenses.txt']) addFile(app, `/assets/${file}`, file, CONSOLE_POLICY);
}

function addFile(app: App, url: string, file: string, policy: string): void {
  let built: Built | null = null;
  app.get(url, { config: { access: 'open' } }, async (request, reply) => {
    built ??= await readBuilt(file);
    reply.headers({
      'content-security-policy': policy,
      'x-content-type-options': 'nosniff',
      'x-frame-options': 'DENY',
      'referrer-policy': 'same-origin',
      'cross-origin-opener-policy': 'same-origin',
      'cache-control': 'no-cache',
      etag: built.etag,
    });
    if (request.headers['if-none-match']?.includes(built.etag)) return reply.code(304).send();
    return reply.type(`${MEDIA_TYPE_OF_EXTENSION[extname(file)]}; charset=utf-8`).send(built.bytes);
  });
}

async function readBuilt(file: string): Promise<Built> {
  try {
    const bytes = await readFile(new URL(file, FOLDER));
    return { bytes, etag: `"${hash('sha256', bytes, 'base64url')}"` };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
    throw new Refusal('route_not_found', 'The pages have not been built; run "npm run build".');
  }
}
