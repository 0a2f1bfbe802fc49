import { suggest } from 'leasehold/core';
import { dataSourceError } from '../errors.ts';

const MAX_LISTED = 30;

export function unknownName(what: string, name: string, known: readonly string[]): Error {
  const more = known.length > MAX_LISTED ? ` and ${known.length - MAX_LISTED} more` : '';
  const listing =
    known.length > 0 ? `The known names are ${known.slice(0, MAX_LISTED).join(', ')}${more}.` : 'There are none.';
  return dataSourceError('datasource-unknown', `No ${what} is named "${name}".${suggest(name, known)} ${listing}`);
}
