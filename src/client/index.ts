export { Client } from './client.ts';
export type { Dataset } from './dataset.ts';
export type { Definition, NewRow, Row } from './definition.ts';
export { RanklineError } from './error.ts';
export { JsonNumber } from './json.ts';
export type { Where } from './where.ts';
