import { CommitSharing } from '#datasource-internal';
import { expect, it } from 'vitest';
import { openRouter, useDatabases } from './support/rig.ts';

const rig = useDatabases('a');

/** Runs transactions all at once, as work that has run often enough to share. It notes which way each went. */
async function runTogether(jobs) {
  const sharing = new CommitSharing();
  const ways = [];
  const run = (db, work) =>
    sharing.run('acme', {
      alone: (options) => (ways.push('alone'), db.transaction(work, options)),
      shared: (options) => (ways.push('shared'), db.transaction(work, options).then(() => true)),
    });
  await jobs[0].db.query('select');
  for (let count = 0; count < 64; count++) await run(jobs[0].db, async () => {});
  ways.length = 0;
  const results = await Promise.allSettled(jobs.map(({ db, work }) => run(db, work)));
  return { ways, outcomes: results.map(({ reason }) => reason?.code ?? 'committed') };
}

const open = (options) => openRouter({ datasources: rig.datasources, ...options });

it('leaves the reserve for nested work alone when a transaction is turned away', async () => {
  const db = open({ budget: 8 }).at({ datasource: 'a', queue: 'acme' });
  const work = async (tx) => {
    await tx.query('select pg_sleep(0.05)');
    await db.transaction((own) => own.query('select'), { propagation: 'independent' });
  };
  const { outcomes } = await runTogether(Array(12).fill({ db, work }));
  expect(outcomes).toEqual(Array(12).fill('committed'));
});

it.each([
  ['one that the next would make up for', [-5, 5], ['23514', 'committed']],
  ['one that is broken only by its own last statement', [5, -50], ['committed', '23514']],
])('checks deferred constraints as each transaction ends: %s', async (_, amounts, expected) => {
  await rig.directly(
    'a',
    `drop table if exists head, line; create table head (id int); create table line (amount int);
    create or replace function check_sum() returns trigger language plpgsql as $$ begin
      if (select sum(amount) from line) < 0 then raise exception 'negative' using errcode = '23514'; end if;
      return null;
    end $$;
    create constraint trigger checked after insert on head initially deferred for each row execute function check_sum()`,
  );
  const router = open({ budget: 8, pool: { max: 1 } });
  const { outcomes } = await runTogether(
    amounts.map((amount, at) => ({
      db: router.at({ datasource: 'a', settings: { 'test.actor': `user${at}` } }),
      work: (tx) => tx.batch([{ sql: 'insert into head values (1)' }, { sql: `insert into line values (${amount})` }]),
    })),
  );
  expect(outcomes).toEqual(expected);
});

it('takes a statement that starts with a comment for a plain one', async () => {
  const { db } = open();
  const work = (tx) => tx.query('-- why\n/* and */ select');
  expect((await runTogether(Array(2).fill({ db, work }))).ways).toEqual(['shared', 'shared']);
});

it('never tries to share with groupCommit off', async () => {
  const { db } = open({ groupCommit: 'off' });
  const work = (tx) => tx.query('select');
  expect((await runTogether(Array(2).fill({ db, work }))).ways).toEqual(['alone', 'alone']);
});
