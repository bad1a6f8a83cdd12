import { pathToFileURL } from 'node:url';
import { expect, onTestFinished } from 'vitest';
import { createApp } from '../../src/index.ts';
import type { Referee } from '../properties/histories.ts';
import { releasedPath } from '../support/released.ts';

export const importReleased = (release, path) =>
  import(/* @vite-ignore */ pathToFileURL(releasedPath(release, path)).href);

async function closedWithTest(opening) {
  const app = await opening;
  onTestFinished(() => app.close());
  return app;
}

export const openThisBuild = (options = {}) => closedWithTest(createApp(options));
export const openReleased = async (release, options = {}) =>
  closedWithTest((await importReleased(release, 'dist/index.js')).createApp(options));

/** All of an answer that is promised. Words for people and sizes in memory may change. */
function promised({ statusCode: status, headers, rawPayload }) {
  const { etag, 'content-type': type } = headers;
  if (status >= 400) {
    const { code, column, row, line } = JSON.parse(rawPayload.toString());
    return { status, type, code, column, row, line };
  }
  const body = rawPayload.toString('latin1').replace(/"memoryBytes":\d+|,"warnings":\[".*"\](?=\}$)/g, '');
  return { status, type, etag, body };
}

/** `app` must answer as each of `released` does. */
export function releasedReferee(released, app): Referee {
  return {
    ask: async (request) => (await released[0].inject(request)).body,
    async compare(request) {
      const context = `${request.method} ${request.url} ${request.body ?? ''}`;
      const answer = await app.inject(request);
      for (const build of released) expect(promised(answer), context).toEqual(promised(await build.inject(request)));
      return answer.body;
    },
  };
}
