import { createTestTenancy } from 'leasehold/testing';
import { expect, test } from 'vitest';
import { OWN_MIGRATIONS } from '../src/schema/storage/own-storage.ts';
import { behindTheScenes, rolesOf } from './support/helpers.ts';

test('an owner that may become the system role, and does not inherit its rights, can renew the lookup', async () => {
  const app = await createTestTenancy({ entities: [], tenants: { acme: 'column' } });
  try {
    const roles = rolesOf(app);
    const step = (wanted: string) => OWN_MIGRATIONS.find(({ name }) => name === wanted)!.sql(roles);
    const renewal = behindTheScenes(
      app,
      'acme',
      `begin;
       create role lh_uninheriting noinherit in role "${roles.system}";
       drop schema leasehold cascade;
       create schema leasehold authorization lh_uninheriting;
       grant usage on schema leasehold to public;
       set local role lh_uninheriting;
       ${step('lookups')};
       ${step('lookup-walks')};
       do $$ begin
         assert (select pg_get_userbyid(proowner) from pg_proc where oid = 'leasehold.candidates'::regproc) = '${roles.system}';
       end $$;
       rollback`,
    );
    await expect(renewal).resolves.toEqual([]);
  } finally {
    await app.close();
  }
}, 60_000);
