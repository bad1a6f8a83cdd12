import { afterAll, expect, test } from 'vitest';
import { createApp } from '../../src/http/app.ts';
import { changesOfClocks, zoneNames } from '../model/zone.ts';
import { definitionOf } from '../support/app.ts';
import { requestFor } from './operation.ts';
import { modelReferee } from './referee.ts';
import { ZONES } from './summaries.ts';

// To try every zone: ALL_ZONES=1 npx vitest run test/properties/local-days
const zones = process.env.ALL_ZONES ? zoneNames() : ZONES.slice(0, 4);

const app = await createApp({ leafCapacity: 16 });
afterAll(() => app.close());

test.for(zones)(
  'local days, weeks and months are those of the model around each change of clocks in %s',
  async (zone) => {
    const referee = modelReferee(app);
    const compare = (operation) => referee.compare(requestFor(`zone-${zones.indexOf(zone)}`, operation), false);
    const changes = [0, ...changesOfClocks(zone).filter((instant) => instant < Date.UTC(2030, 0) / 1000)];
    const t = changes.flatMap((instant) => [-86_400, -3601, -1, 0, 1800, 3600].map((seconds) => instant + seconds));
    await compare({ method: 'PUT', route: '', body: JSON.stringify(definitionOf('t:timestamp(s)', 't')) });
    await compare({ method: 'POST', route: '/rows?epoch=s&positions=false', body: JSON.stringify({ columns: { t } }) });
    for (const every of ['1d', '1w', '1mo']) {
      const route = `/aggregate?every=${every}&timeZone=${encodeURIComponent(zone)}&limit=1000`;
      const { rows } = JSON.parse(await compare({ method: 'GET', route }));
      expect(rows.reduce((total, { count }) => total + count, 0)).toBe(t.length);
    }
  },
);
