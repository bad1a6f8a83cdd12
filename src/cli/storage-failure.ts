import { StorageError } from '../storage/storage-error.ts';
import { Failure } from './command.ts';

/** For `catch`: what storage has to tell the operator ends the command without a stack trace. */
export function failOnStorageError(error: unknown): never {
  throw error instanceof StorageError ? new Failure(error.message) : error;
}
