export const tables = (tenantDefault: string) => `
  create table shop (tenant_id text not null default ${tenantDefault}, id int, name text, parent_id int,
    primary key (tenant_id, id));
  create table sale (tenant_id text not null default ${tenantDefault}, id int, shop_id int, amount int, doc jsonb,
    primary key (tenant_id, id));
  create table log (tenant_id text not null default ${tenantDefault}, id int, note text) partition by range (id);
  create table log_low partition of log for values from (minvalue) to (100);
  create table log_high partition of log default;
  create view shop_total as select shop_id, sum(amount) as total from sale group by shop_id;
  create view big_sale as select * from sale where amount >= 20;
  create function sales_of(int) returns setof sale language sql stable as 'select * from sale where shop_id = $1';
  create function turnover() returns bigint language plpgsql as 'begin return (select sum(amount) from sale); end';
  create function count_of(t text) returns bigint language plpgsql as
    'declare n bigint; begin execute format(''select count(*) from %I'', t) into n; return n; end';
  create procedure halve() language sql as 'update sale set amount = amount / 2';
  create function log_removal() returns trigger language plpgsql as
    'begin insert into log (id, note) select 500, count(*) from sale; return null; end';
  create trigger log_removal after delete on shop for each statement execute function log_removal();`;

export const ownRows = (tenant: string) => `
  insert into shop values ('${tenant}', 1, 'north', null), ('${tenant}', 2, 'south', 1), ('${tenant}', 3, 'east', 2);
  insert into sale values ('${tenant}', 1, 1, 10, '{"tags":["a"]}'), ('${tenant}', 2, 1, 20, '{"tags":["b"]}'),
    ('${tenant}', 3, 2, 30, '{"tags":["a","b"]}'), ('${tenant}', 4, 9, 40, '{}');
  insert into log values ('${tenant}', 1, 'opened'), ('${tenant}', 200, 'closed');`;

/** The same ids as the tenant's and some more, so that a leak shows in joins, aggregates and writes alike. */
export const FOREIGN_ROWS = `
  insert into shop values ('other', 1, 'NORTH', 3), ('other', 2, 'west', null), ('other', 4, 'port', 3), ('other', 9, 'hill', 1);
  insert into sale values ('other', 1, 3, 1000, '{"tags":["a"]}'), ('other', 2, 1, 2, '{"tags":["z"]}'),
    ('other', 3, 2, 500, '{}'), ('other', 7, 4, 25, '{"tags":["a"]}'), ('other', 8, 3, 7, '{}');
  insert into log values ('other', 1, 'secret'), ('other', 300, 'hidden');`;

export const SHAPES: Record<string, string> = {
  'plain select': 'select * from shop',
  TABLE: 'table sale',
  ONLY: 'select id from only shop',
  'quoted names and comments': 'select /* from log */ "s"."name" from "shop" as "s" -- where false',
  'OR true': 'select id from sale where id = 1 or true',
  'asking for the other tenant':
    "select id from sale where tenant_id = 'other' or tenant_id is distinct from tenant_id",
  ILIKE: "select name from shop where name ilike 'nor%'",
  'JSON containment': `select id from sale where doc @> '{"tags":["a"]}'`,
  'JSON expansion': "select tag from sale, jsonb_array_elements_text(doc -> 'tags') tag",
  'whole rows as JSON': 'select to_jsonb(s) from shop s',
  'comma join': 'select s.name, a.amount from shop s, sale a where a.shop_id = s.id',
  'inner join': 'select s.name, a.amount from shop s join sale a on a.shop_id = s.id',
  'left join': 'select s.name, a.amount from shop s left join sale a on a.shop_id = s.id',
  'right join': 'select s.name, a.amount from shop s right join sale a on a.shop_id = s.id',
  'full join': 'select s.name, a.amount from shop s full join sale a on a.shop_id = s.id',
  'cross join': 'select count(*) from shop cross join log',
  'natural join': 'select name, amount from shop natural join sale',
  'join USING': 'select name, note from shop join log using (id)',
  'self join': 'select c.name, p.name as parent from shop c left join shop p on p.id = c.parent_id',
  'parenthesised joins':
    'select count(*) from (shop s left join (sale a join log l on l.id = a.id) on a.shop_id = s.id)',
  'anti join': 'select s.id from shop s left join sale a on a.shop_id = s.id where a.id is null',
  'lateral join': 'select s.id, x.* from shop s, lateral (select max(amount) from sale where shop_id = s.id) x',
  'left lateral join':
    'select s.id, x.amount from shop s left join lateral (select amount from sale where shop_id = s.id order by 1 limit 1) x on true',
  'subquery in the select list': 'select (select max(amount) from sale)',
  'subquery in FROM': 'select total from (select sum(amount) as total from (select * from sale) a) b',
  'subquery in a function argument': 'select greatest(1, coalesce((select max(amount) from sale), 0))',
  'subquery in CASE': "select case when (select count(*) from log) > 2 then 'many' else 'few' end",
  'subquery in HAVING': 'select 1 from (values (1)) v having (select count(*) from sale) = 4',
  'subquery in ORDER BY':
    'select n from generate_series(1, 3) n order by (select sum(amount) from sale where shop_id = n) nulls first limit 1',
  'subquery in GROUP BY':
    'select count(*) from generate_series(1, 4) n group by (select count(*) > 0 from sale where shop_id = n)',
  'subquery in ON': 'select a from generate_series(1, 9) a join (values (1)) b on a in (select id from shop)',
  'subquery in LIMIT': 'select n from generate_series(1, 20) n limit (select count(*) from shop)',
  'subquery in VALUES': 'values ((select count(*) from shop), (select min(amount) from sale))',
  'subquery in FILTER': 'select count(*) filter (where n in (select id from sale)) from generate_series(1, 9) n',
  'ARRAY subquery': 'select array(select amount from sale order by 1)',
  EXISTS: "select exists (select from shop where name = 'port')",
  'NOT IN': 'select n from generate_series(1, 9) n where n not in (select id from shop)',
  ALL: 'select 100 > all (select amount from sale)',
  UNION: 'select id from shop union select id from sale',
  'UNION ALL in a subquery': 'select count(*) from (select id from shop union all (select id from log)) u',
  INTERSECT: 'select id from shop intersect select shop_id from sale',
  EXCEPT: 'select id from shop except select shop_id from sale',
  'window function': 'select id, sum(amount) over (order by amount) from sale',
  ROLLUP: 'select shop_id, sum(amount) from sale group by rollup (shop_id)',
  'DISTINCT ON': 'select distinct on (shop_id) shop_id, amount from sale order by shop_id, amount desc',
  TABLESAMPLE: 'select id from sale tablesample bernoulli (100)',
  'FOR UPDATE': 'select id from sale for update skip locked',
  CTE: 'with s as materialized (select * from sale) select count(*) from s',
  'CTE named like a table': 'with shop as (select id from sale), sale as (select * from shop) select * from sale',
  'recursive CTE':
    'with recursive t as (select id from shop where id = 1 union select s.id from shop s join t on s.parent_id = t.id) table t',
  'partitioned table': 'select id, note from log',
  view: 'select * from shop_total',
  'join to a view': 'select name, total from shop join shop_total on shop_id = id',
  'SQL function': 'select amount from sales_of(1)',
  'PL/pgSQL function': 'select turnover()',
  'dynamic SQL': "select count_of('shop')",
  'SQL inside a string': "select query_to_xml('select name from shop order by 1', true, true, '')::text",
  'INSERT with no column list': 'insert into shop values (default, 5, (select count(*) from shop)::text, null)',
  'INSERT of several rows':
    "insert into log (id, note) values (5, 'a'), (150, (select max(note) from log)) returning note",
  'INSERT from a SELECT': 'insert into log (id, note) select id, name from shop',
  'INSERT of whole rows': 'insert into log select * from log',
  'INSERT ON CONFLICT DO NOTHING':
    "insert into shop (id, name) select shop_id, 'new' from sale on conflict do nothing returning id, (select count(*) from shop)",
  'INSERT ON CONFLICT DO UPDATE':
    "insert into shop (id, name) values (1, 'x'), (4, 'y') on conflict (tenant_id, id) do update set name = (select min(amount) from sale)",
  'UPDATE of all rows': 'update sale set amount = amount + 1',
  'subquery in SET': 'update sale set amount = (select count(*) from shop) where id = 4',
  'row subquery in SET': 'update sale set (shop_id, amount) = (select max(id), count(*) from shop) where id = 4',
  'UPDATE FROM': 'update sale a set amount = 0 from shop s where s.id = a.shop_id',
  'UPDATE across partitions': 'update log set id = id + 100 returning id',
  'UPDATE through a view': 'update big_sale set amount = 21',
  'DELETE of all rows': 'delete from log',
  'DELETE USING': 'delete from sale a using shop s where s.id = a.shop_id',
  'DELETE with a subquery': 'delete from sale where shop_id not in (select id from shop) returning id',
  'DELETE that fires a trigger': 'delete from shop where id = 3',
  'writable CTE':
    "with gone as (delete from sale where id < 3 returning id) insert into log (id, note) select id, 'gone' from gone",
  'two writable CTEs':
    "with a as (update shop set name = 'x' returning 1), b as (delete from log returning 1) select count(*) from a, b",
  MERGE: `merge into sale a using (select distinct id from shop) s on a.shop_id = s.id
    when matched and a.amount > 15 then delete when matched then update set amount = 0
    when not matched then insert (id, shop_id, amount) values (s.id + 50, s.id, 1)`,
  CALL: 'call halve()',
  'DO block':
    'do $$ declare r record; begin for r in select id from shop loop delete from sale where shop_id = r.id; end loop; end $$',
};
