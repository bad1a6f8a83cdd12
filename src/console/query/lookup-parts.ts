import type { Pair } from '../api.ts';
import { type Column, type Dataset, keyOf } from '../dataset.ts';
import { checkbox, field, select, textInput } from '../dom.ts';
import { endsOf, intervalDepth, isNetwork } from './kinds.ts';
import { fitWidth, grouping, optional, type Part, type Shown, takeOne } from './part.ts';

/** The column that ends each interval, and whether the end is part of it. */
function ending(columns: readonly Column[], isOptional: boolean, isShown: Shown): Part & { isSet(): boolean } {
  const names = [...new Set(columns.map(({ name }) => name))];
  const pairs = names.flatMap((name) => ['until', 'through'].map((kind): Pair[] => [[kind, name]]));
  const endings = isOptional ? [[], ...pairs] : pairs;
  const choice = select(endings.map((each) => each.flat().join(' ') || 'none'));
  return {
    element: field('Interval ends', choice),
    isShown: (scope) => names.length > 0 && isShown(scope),
    isSet: () => endings[choice.selectedIndex].length > 0,
    pairs: () => endings[choice.selectedIndex],
    take(given): void {
      const index = endings.findIndex((each) => each.some(([kind, name]) => given.get(kind) === name));
      if (index < 0) return;
      choice.selectedIndex = index;
      takeOne(given, endings[index][0][0]);
    },
  };
}

export function asofParts(dataset: Dataset): Part[] {
  const key = keyOf(dataset);
  // A longest prefix takes no settings.
  const isAsof: Shown = ({ route, keyLength }) => route === 'asof' && !isNetwork(key.at(keyLength - 1));
  const end = ending(
    key.flatMap((_, depth) => endsOf(dataset, depth)),
    true,
    isAsof,
  );
  const nested = checkbox();
  const isPlain: Shown = (scope) => isAsof(scope) && !(end.isSet() && nested.checked);
  return [
    end,
    optional('nested', 'Intervals nest', nested, (scope) => isAsof(scope) && end.isSet()),
    optional('direction', 'Direction', select(['backward', 'forward', 'nearest']), isPlain),
    optional('tolerance', 'Tolerance', textInput({ placeholder: '5, or 15m', className: 'short' }), isPlain),
    optional('exact', 'Equal counts', checkbox({ defaultChecked: true }), isPlain),
  ];
}

export function overlapsParts(dataset: Dataset): Part[] {
  const depth = intervalDepth(dataset);
  const start = keyOf(dataset).at(depth);
  if (depth < 0 || isNetwork(start)) return [];
  const isShown: Shown = ({ route }) => route === 'overlaps';
  const bound = (name: string, label: string): Part => {
    const input = textInput();
    return { ...optional(name, label, input, isShown), arrange: () => fitWidth(input, start) };
  };
  return [bound('from', 'Or from'), bound('to', 'Until'), ending(endsOf(dataset, depth), false, isShown)];
}

export function rankParts(dataset: Dataset): Part[] {
  const key = keyOf(dataset);
  const isShown: Shown = ({ route }) => route === 'rank';
  const around = textInput({ defaultValue: '3', placeholder: '0', inputMode: 'numeric', className: 'short' });
  return [
    grouping(key.slice(0, -1), 0, (scope) => isShown(scope) && key.length > 1),
    optional('around', 'Neighbours', around, isShown),
  ];
}
