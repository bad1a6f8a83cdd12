/** Why stored data cannot be opened. The message is for the operator, to be shown in full: it says what to do. */
export class StorageError extends Error {}
