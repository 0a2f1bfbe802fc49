import { prepared, type Database, type Sql } from 'leasehold/datasource';

const BY_INDEX = { sql: prepared("select set_config('jit', 'off', true), set_config('enable_seqscan', 'off', true)") };

/**
 * Runs a statement that reads the end of the feed. The planner takes it to cost more as the feed grows, and would come
 * to compile it each time, which takes far longer than running it.
 */
export async function queryFeed<Row>(system: Database, sql: Sql, values?: readonly unknown[]): Promise<Row[]> {
  const [, { rows }] = await system.batch<[unknown, Row]>([BY_INDEX, { sql, values }]);
  return rows;
}
