interface Table<Key, Value> {
  get(key: Key): Value | undefined;
  set(key: Key, value: Value): unknown;
}

/** Keeps results between runs, each for as long as its `basis` stays the same. It makes a compile faster, and never changes a payload. */
export interface Memo<Value> {
  remember(id: string, basis: string, make: () => Value): Value;
}

/** The table's value for `key`, made on first use. */
export function remember<Key, Value>(table: Table<Key, Value>, key: Key, make: () => Value): Value {
  const known = table.get(key);
  if (known !== undefined) return known;
  const made = make();
  table.set(key, made);
  return made;
}

/** A function that calls `make` the first time, and gives the same value ever after. */
export function lazy<Value>(make: () => Value): () => Value {
  let made: { value: Value } | undefined;
  return () => {
    made ??= { value: make() };
    return made.value;
  };
}

/** A function that calls `make` once for equal options, so that agents with the same settings share the work. */
export function oncePerOptions<Options, Value>(make: (options: Options) => Value): (options: Options) => Value {
  const made = new Map<string, Value>();
  return (options) => remember(made, JSON.stringify(options), () => make(options));
}
