type Group<Value> = [Value, ...Value[]];

export function groupBy<Value, Key>(values: Iterable<Value>, keyOf: (value: Value) => Key): Map<Key, Group<Value>> {
  const groups = new Map<Key, Group<Value>>();
  for (const value of values) {
    const key = keyOf(value);
    const group = groups.get(key);
    if (group) group.push(value);
    else groups.set(key, [value]);
  }
  return groups;
}

/** Those that pass the test, and the others. */
export function partition<Value>(values: Value[], passes: (value: Value) => boolean): [Value[], Value[]] {
  const parts: [Value[], Value[]] = [[], []];
  for (const value of values) parts[passes(value) ? 0 : 1].push(value);
  return parts;
}
