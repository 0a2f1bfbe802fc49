import { types } from 'node:util';
import { suggest } from 'leasehold/core';
import { dataSourceError } from '../errors.ts';
import { withDataSource } from './with-datasource.ts';

type Method = (...args: unknown[]) => unknown;

/**
 * Makes every method of an object run on a datasource, or on its own one from `methods`. The object itself is changed,
 * not wrapped, so its calls to its own methods switch too.
 */
export function bindDataSource<T extends object>(
  object: T,
  name: string,
  methods: { [Key in keyof T]?: string } = {},
): T {
  const found = methodsOf(object);
  const own = new Map(Object.entries<string | undefined>(methods));
  for (const key of own.keys()) {
    if (!found.has(key))
      throw dataSourceError('datasource-invalid', `There is no method "${key}".${suggest(key, found.keys())}`);
  }
  for (const [key, method] of found) {
    const value = onDataSource(own.get(key) ?? name, method);
    Object.defineProperty(object, key, { value, writable: true, configurable: true });
  }
  return object;
}

function onDataSource(name: string, method: Method): Method {
  return function (this: unknown, ...args) {
    const result = withDataSource(name, () => method.apply(this, args));
    // A generator's body runs in the context of whoever asks for its next value.
    return types.isGeneratorObject(result) ? bindDataSource(result, name, {}) : result;
  };
}

function methodsOf(object: object): Map<string, Method> {
  const methods = new Map<string, Method>();
  const seen = new Set(['constructor']);
  for (let on: object | null = object; on && on !== Object.prototype; on = Reflect.getPrototypeOf(on)) {
    for (const [key, { value }] of Object.entries<{ value?: unknown }>(Object.getOwnPropertyDescriptors(on))) {
      if (typeof value === 'function' && !seen.has(key)) methods.set(key, value as Method);
      seen.add(key);
    }
  }
  return methods;
}
