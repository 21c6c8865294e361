/** Operators know nothing of users' types, which have been checked by the time that they get a callback. */
export const untyped = <T>(typed: unknown): T => typed as T;
