import type { Pair } from '../api.ts';
import { axisDepth, type Dataset, keyOf, likelyValue } from '../dataset.ts';
import { checkbox, datalist, el, field, select, textInput } from '../dom.ts';
import { naming } from '../rows.ts';
import { MeasuresPart } from './measures-part.ts';
import { chosen, fitWidth, grouping, optional, type Part, type Shown, takeInto, takeOne } from './part.ts';

const FIRST_LISTED_ROWS = '1000';

/** How many rows /aggregate and /overlaps list. It has no field: the answer offers more. */
export function limitPart(): Part {
  let limit: string | null = null;
  return {
    element: el('span', { className: 'unseen' }),
    isShown: ({ route }) => route === 'aggregate' || route === 'overlaps',
    pairs: () => [['limit', limit ?? FIRST_LISTED_ROWS]],
    take(given): void {
      limit = takeOne(given, 'limit');
    },
    reset(): void {
      limit = null;
    },
  };
}

export function totalsParts(dataset: Dataset): Part[] {
  const key = keyOf(dataset);
  const isShown: Shown = ({ route }) => route === 'aggregate';
  const every = textInput({ placeholder: '5, 1h, 1mo', className: 'short' });
  const hasBuckets: Shown = (scope) => isShown(scope) && scope.on !== undefined && every.value !== '';
  const isByDays: Shown = (scope) =>
    hasBuckets(scope) && scope.on?.type.startsWith('timestamp') === true && /(d|w|mo|y)$/.test(every.value);
  const zone = textInput({ placeholder: 'UTC' });
  zone.setAttribute('list', 'bucket-zones');
  const zonePart = optional('timeZone', 'Time zone', zone, isByDays);
  zonePart.element.append(datalist('bucket-zones', Intl.supportedValuesOf('timeZone')));
  const origin = textInput();
  const takesOrigin: Shown = (scope) =>
    hasBuckets(scope) && !/(mo|y)$/.test(every.value) && !(isByDays(scope) && zone.value !== '');
  const group = grouping(key, 0, isShown);
  return [
    {
      ...optional('every', 'Bucket width', every, (scope) => isShown(scope) && scope.on !== undefined),
      hasDistance: () => every.value !== '',
    },
    {
      // Buckets lie within the groups of the sort columns before theirs, so these leave no choice.
      ...group,
      pairs: (scope) =>
        hasBuckets(scope)
          ? naming('groupBy', scope.keyLength < scope.depth ? key.slice(0, scope.depth) : [])
          : group.pairs(scope),
      arrange(scope): void {
        group.choice.disabled = hasBuckets(scope);
        if (group.choice.disabled) group.choice.selectedIndex = scope.depth;
      },
    },
    { ...zonePart, arrange: () => fitWidth(zone, undefined) },
    { ...optional('origin', 'A bucket starts at', origin, takesOrigin), arrange: ({ on }) => fitWidth(origin, on) },
    optional('fill', 'Empty buckets too', checkbox(), hasBuckets),
    new MeasuresPart(dataset, ['sum', 'mean', 'min', 'max'], isShown),
  ];
}

export function rollingParts(dataset: Dataset): Part[] {
  const key = keyOf(dataset);
  const isShown: Shown = ({ route }) => route === 'rolling';
  const length = textInput({ defaultValue: '20', placeholder: 'all', className: 'short' });
  const window = chosen('Window', { size: 'rows', span: 'distance' }, length, isShown);
  return [
    { ...window, hasDistance: () => window.kind.value === 'span' },
    grouping(key, Math.max(0, axisDepth(key)), isShown),
    optional('edge', 'Edge', select(['window', 'dataset']), isShown),
    new MeasuresPart(dataset, ['mean'], isShown),
  ];
}

export function shiftParts(dataset: Dataset): Part[] {
  const { columns } = dataset;
  const isShown: Shown = ({ route }) => route === 'shift';
  const column = select(columns.map(({ name }) => name));
  column.options[columns.indexOf(likelyValue(dataset) ?? columns[0])].defaultSelected = true;
  const columnPairs = (): Pair[] => {
    let suffix = '_shifted';
    while (columns.some(({ name }) => name === column.value + suffix)) suffix += '_';
    return [['column', column.value], ...(suffix === '_shifted' ? [] : [['suffix', suffix] as const])];
  };
  const takeColumn = (given: URLSearchParams): void => {
    takeInto(column, given, 'column');
    if (given.get('suffix') === columnPairs().at(1)?.[1]) takeOne(given, 'suffix');
  };
  const distance = textInput({ defaultValue: '1', className: 'short' });
  const away = chosen('Rows away', { lag: 'lag', lead: 'lead', ago: 'ago' }, distance, isShown);
  const isAgo = (): boolean => away.kind.value === 'ago';
  const tolerance = textInput({ placeholder: '5, or 15m', className: 'short' });
  return [
    { element: field('Column', column), isShown, pairs: columnPairs, take: takeColumn },
    { ...away, hasDistance: isAgo, arrange: () => away.caption.replaceChildren(isAgo() ? 'Distance' : 'Rows away') },
    optional('tolerance', 'Tolerance', tolerance, (scope) => isShown(scope) && isAgo()),
    grouping(keyOf(dataset), 0, isShown),
    optional('edge', 'Edge', select(['window', 'dataset']), isShown),
    optional('default', 'Default', textInput({ placeholder: 'null', className: 'short' }), isShown),
    optional('ignoreNulls', 'Ignore nulls', checkbox(), isShown),
  ];
}
