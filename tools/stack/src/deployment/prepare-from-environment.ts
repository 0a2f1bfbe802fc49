import { checkPostgresUrl, prepareHome } from '../databases.ts';

function urlIn(variable: string): string {
  const url = process.env[variable]?.trim() ?? '';
  checkPostgresUrl(url, variable);
  return url;
}

/** Makes the database and the roles that a service's variables name, and returns the database's name. */
export function prepareFromEnvironment(): Promise<string> {
  return prepareHome(urlIn('LEASEHOLD_POSTGRES_URL'), {
    request: urlIn('LEASEHOLD_DATABASE_URL'),
    owner: urlIn('LEASEHOLD_DATABASE_OWNER_URL'),
    system: urlIn('LEASEHOLD_DATABASE_SYSTEM_URL'),
  });
}
