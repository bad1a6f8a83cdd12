import type { Answer, Request } from '../model/model.ts';

// Agreeing on refusals and empty answers would show nothing, so the tests count what the random requests reach.

const MEASURES = 'count sum mean min max first last';
const ACROSS = 'on head tail where order';

/** By route, the parameters that must each be in requests whose answers have something to show. */
const FEATURES = {
  'GET /range': `${ACROSS} cursor`,
  'GET /shift': `${ACROSS} lag ago tolerance ignoreNulls`,
  'GET /rolling': `${ACROSS} ${MEASURES} size span groupBy edge reverse cursor`,
  'GET /aggregate': `${ACROSS} ${MEASURES} groupBy every origin timeZone fill merge sortBy reverse cursor arrow`,
  'GET /asof': 'order where key keys nested through until network',
  'GET /overlaps': 'order where key on at from to through until cursor network',
  'GET /rank': 'id ids where order',
  'GET /export': ACROSS,
  'POST /rows': 'add set ifGreater ifLess returning',
  'PATCH /rows': `${ACROSS} id if set add limit reverse returning`,
  'DELETE /rows': `${ACROSS} id ids if`,
  'PATCH ': 'rename drop change add sortBy uniqueBy orders',
};

function hasSubstance(route: string, body: string): boolean {
  if (route === '/export') return body.includes('\n');
  const answer = JSON.parse(body);
  if (answer.metadata) return answer.columns[0].values.some((value) => value !== null);
  if (route === '/aggregate') return (answer.columns?.count ?? answer.rows?.map(({ count }) => count))?.some?.(Boolean);
  if (route === '/shift') return /_shifted":\[?[^n[\]]/.test(body);
  const changed = answer.replaced ?? answer.updated ?? answer.deleted;
  if (changed !== undefined || route === '') return (changed ?? answer.count) > 0;
  return (answer.positions ?? [answer.position]).some((position) => position !== null);
}

export class Reach {
  readonly counts = new Map(
    Object.entries(FEATURES).flatMap(([route, names]) => names.split(' ').map((name) => [`${route} ${name}`, 0])),
  );

  note({ method, url, headers, body = '{}' }: Request, answer: Answer): void {
    const [, route, query] = /^\/v1\/datasets\/[^/?]+([^?]*)\??(.*)$/s.exec(url);
    const kind = `${method === 'POST' && route !== '/rows' ? 'GET' : method} ${route}`;
    if (answer.status !== 200 || !(kind in FEATURES) || !hasSubstance(route, answer.body)) return;
    const inBody = kind === 'POST /rows' ? [] : Object.entries(JSON.parse(String(body)));
    const names = new Set(
      [...new URLSearchParams(query), ...inBody].filter(([, value]) => `${value}` !== 'false').map(([name]) => name),
    );
    if (headers.accept) names.add('arrow');
    if (!names.has('through') && !names.has('until') && !names.has('direction') && /\/\d+"/.test(answer.body))
      names.add('network');
    for (const feature of [...names].map((name) => `${kind} ${name}`)) {
      if (this.counts.has(feature)) this.counts.set(feature, this.counts.get(feature) + 1);
    }
  }
}
