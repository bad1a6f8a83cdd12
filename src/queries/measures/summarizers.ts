import type { Reservation } from '../../base/reservation.ts';
import type { Column } from '../../dataset/definition.ts';
import { type Extremes, extremesKind } from '../../tree/summaries/extremes.ts';
import { EVERY_ROW, type Presence, presenceKind } from '../../tree/summaries/presence.ts';
import { Summaries } from '../../tree/summaries/summaries.ts';
import type { TreeSummarizer } from '../../tree/summaries/summary.ts';
import { type Total, totalKind } from '../../tree/summaries/total.ts';
import { columnValues } from '../../tree/summaries/value-reader.ts';
import type { Tree } from '../../tree/tree.ts';
import { FixedPointType } from '../../types/fixed-point-type.ts';
import { FloatType } from '../../types/float-type.ts';

export const NUMBERS = {
  types: 'an integer, decimal or float column',
  test: ({ type }: Column): boolean => type instanceof FixedPointType || type instanceof FloatType,
};

export function presenceOf(tree: Tree, { slot, nullable }: Column, reservation: Reservation): TreeSummarizer<Presence> {
  return nullable ? new Summaries(tree, presenceKind(tree, slot), reservation) : EVERY_ROW;
}

/** The column is one of `NUMBERS`. */
export function totalOf(tree: Tree, { slot, type }: Column, reservation: Reservation): TreeSummarizer<Total> {
  return new Summaries(tree, totalKind(tree, slot, type as FixedPointType | FloatType), reservation);
}

export function extremesOf(tree: Tree, { slot, type }: Column, reservation: Reservation): TreeSummarizer<Extremes> {
  return new Summaries(tree, extremesKind(columnValues(tree, slot), type.storage), reservation);
}
