/**
 * Thousands of values go through several steps about a quarter faster in batches, a step at a time, than one by one.
 * The processor then keeps each step's code at hand.
 */

const BATCH_SIZE = 50;

export const batchesOf = <Value>(values: Value[]): Value[][] =>
  Array.from({ length: Math.ceil(values.length / BATCH_SIZE) }, (_, at) =>
    values.slice(at * BATCH_SIZE, (at + 1) * BATCH_SIZE),
  );

/** A value that has dropped out leaves a gap, so that the others keep their places. */
export type Batch<Value> = (Value | undefined)[];

/** Takes a batch through one step. A value on which it throws drops out, and the caller must do that one in another way. */
export const tryEach = <In, Out>(batch: Batch<In>, step: (value: In, at: number) => Out | undefined): Batch<Out> =>
  batch.map((value, at) => {
    try {
      return value === undefined ? undefined : step(value, at);
    } catch {
      return undefined;
    }
  });
