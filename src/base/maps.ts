export function groupBy<Value, Key>(values: Iterable<Value>, keyOf: (value: Value) => Key): Map<Key, Value[]> {
  const groups = new Map<Key, Value[]>();
  const list: Value[] = Array.isArray(values) ? values : [...values];
  // By index, as an iterator makes an object for each step until V8 has optimised the loop.
  for (let at = 0; at < list.length; at++) {
    const value = list[at] as Value;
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
  values.forEach((value) => void parts[passes(value) ? 0 : 1].push(value));
  return parts;
}
