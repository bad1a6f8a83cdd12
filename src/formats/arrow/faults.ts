import { invalidRequest, type Refusal } from '../../base/errors.ts';

export function damaged(what: string): Refusal {
  return invalidRequest(`The body is not a whole, valid Arrow IPC stream or file: ${what}.`);
}
