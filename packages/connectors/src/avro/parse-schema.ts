import { type ParseOptions, Type } from './avsc.js';
import { BoundedArray, BoundedMap, Optional, Tagged } from './containers.js';
import { type Definition, logicalTypeOf } from './logical-types.js';
import { Double, ExactLong, Float, Int } from './numbers.js';
import { Text } from './text.js';

/** Compiles a schema with avsc, with our types in place of those that it gets wrong or reads slowly. It may name `references`. */
export function parseSchema(schema: unknown, Long: typeof ExactLong, references: readonly unknown[] = []): Type {
  const replacements = new Map<unknown, typeof Type>([
    ['array', BoundedArray],
    ['map', BoundedMap],
    ['double', Double],
    ['float', Float],
    ['int', Int],
    ['long', Long],
    ['string', Text],
  ]);

  function typeHook(each: unknown, options: ParseOptions): Type | undefined {
    if (Array.isArray(each)) {
      const others = each.filter((branch) => branch !== 'null' && branch?.type !== 'null');
      return new (others.length > 1 ? Tagged : Optional)(each, options);
    }
    if (typeof each !== 'object') return undefined;
    const { type, fields } = each as Definition;
    if (Array.isArray(fields) && fields.some((field) => field?.name === '__proto__')) {
      throw new Error('a field cannot be named __proto__');
    }
    const Replacement = replacements.get(type);
    return logicalTypeOf(each as Definition, options) ?? (Replacement && new Replacement(each, options));
  }

  const options: ParseOptions = {
    registry: Object.create(null),
    omitRecordMethods: true,
    noAnonymousTypes: true,
    typeHook,
  };
  for (const reference of references) Type.forSchema(reference, options);
  const type = Type.forSchema(schema, options);
  for (const { recordConstructor, _indices: symbols } of Object.values(options.registry)) {
    // Records come out as plain objects, and "toString" does not pass for a symbol of every enum.
    if (recordConstructor) recordConstructor.prototype = Object.prototype;
    if (symbols) Object.setPrototypeOf(symbols, null);
  }
  return type;
}

/** Compiles the JSON text of a schema that values were written with. */
export function parseWriterSchema(text: string, references: readonly string[] = []): Type {
  // A writer's defaults play no part in reading, and other libraries accept some that avsc would refuse.
  const parse = (json: string) => JSON.parse(json, (name, value) => (name === 'default' ? undefined : value));
  return parseSchema(parse(text), ExactLong, references.map(parse));
}
