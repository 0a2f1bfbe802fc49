import { createRouter } from 'leasehold/datasource';
import { createTenancy, Migration } from 'leasehold/tenancy';

export class First extends Migration {
  up() {
    this.addSql('create table trail (step text)');
  }
}

/** It stops between its two statements in the schema `tenant_s2`, for as long as the test holds lock 1. */
class Second extends Migration {
  up() {
    this.addSql(`insert into trail values ('begun')`);
    this.addSql(`select pg_advisory_xact_lock(1) where current_schema() = 'tenant_s2'`);
    this.addSql(`insert into trail values ('done')`);
  }
}

export default async function open() {
  const router = createRouter({ datasources: { main: JSON.parse(process.env.TEST_DATASOURCE!) } });
  const tenancy = await createTenancy({ router, home: 'main', migrations: [First, Second] });
  return { tenancy, close: () => tenancy.close().then(() => router.close()) };
}
