import { type Pair, queryString } from './api.ts';

const PLOT_SETTINGS = ['column', 'measure', 'style', 'group', 'from', 'to'] as const;

/** What is left out is chosen to suit the query. `from` and `to` are the zoom. */
export type PlotSettings = Partial<Record<(typeof PLOT_SETTINGS)[number], string>>;

/** What the page shows. It is kept after the `#`, spelled as the request: `#quotes/range?key=ACME&plot.style=bars`. */
export interface Address {
  readonly name: string;
  /** Empty when there is no query. */
  readonly route: string;
  readonly pairs: readonly Pair[];
  readonly plot: PlotSettings;
}

export function currentAddress(): Address {
  const [, name = '', route = '', search] = /^#([^/?]*)\/?([^?]*)(.*)/s.exec(location.hash) ?? [];
  const given = new URLSearchParams(search);
  const plot: PlotSettings = {};
  for (const setting of PLOT_SETTINGS) {
    plot[setting] = given.get(`plot.${setting}`) ?? undefined;
    given.delete(`plot.${setting}`);
  }
  return { name, route, pairs: [...given], plot };
}

/** Adds an entry to the history, unless the page is there already. */
export function record({ name, route, pairs, plot }: Address): void {
  const settings = PLOT_SETTINGS.flatMap((setting): Pair[] => {
    const value = plot[setting];
    return value === undefined ? [] : [[`plot.${setting}`, value]];
  });
  const hash = `#${name}${route && '/'}${route}${queryString([...pairs, ...settings])}`;
  if (hash !== location.hash) history.pushState(null, '', hash);
}
