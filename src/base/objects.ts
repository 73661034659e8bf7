/**
 * `{ ...base, ...fields }`, for our own objects where there can be thousands. When a spread is followed by a field that it
 * lacks, V8 gives each copy a hidden class of its own, and every later look at such copies is about ten times slower.
 */
export const withFields = <Base extends object, const Fields extends object>(
  base: Base,
  fields: Fields & NoInfer<Partial<Base>>,
): Base & Fields => Object.assign({}, base, fields);
