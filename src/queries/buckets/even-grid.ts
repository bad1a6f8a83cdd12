import { floorDivide, type Grid } from './axis.ts';

export function evenGrid(width: bigint, origin: bigint): Grid {
  return {
    around(value) {
      const start = origin + floorDivide(value - origin, width) * width;
      return { start, next: start + width };
    },
  };
}
