interface Table<Key, Value> {
  get(key: Key): Value | undefined;
  set(key: Key, value: Value): unknown;
}

/** Results by a key that covers all that they rest on. It makes a compile faster, and never changes a payload. */
export type Memo = <Result>(key: string, make: () => Result) => Result;

/** The same for thousands of tables of numbers, in sets that are used together. */
export type TableMemo = (set: string, key: string, make: () => Int32Array) => Int32Array;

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

/** A function that calls `make` once for lists of the very same objects, as agents that share a vault or a channel get. */
export function oncePerList<Entry, Value>(make: (list: Entry[]) => Value): (list: Entry[]) => Value {
  const made: { list: Entry[]; value: Value }[] = [];
  return (list) => {
    const same = made.find(
      (old) => old.list.length === list.length && old.list.every((entry, at) => entry === list[at]),
    );
    if (same) return same.value;
    const value = make(list);
    made.push({ list, value });
    return value;
  };
}
