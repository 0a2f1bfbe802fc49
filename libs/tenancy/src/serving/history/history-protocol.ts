/** The id of the request that a transaction works for. Only a service whose entities need it sets it. */
export const REQUEST_SETTING = 'leasehold.request';

/** While it is `on`, the request role sees its tenant's recorded changes. */
export const READING_SETTING = 'leasehold.reading_changes';

/** The SQLSTATE of the notice by which a trigger says that it has written to the outbox. */
export const PUBLISHED = 'LH080';

/** The clauses of a function in which a value has one exact text, whatever the session has set. */
export const EXACT_TEXT = `set timezone = 'UTC' set datestyle = 'ISO' set intervalstyle = 'postgres'
    set extra_float_digits = 1 set bytea_output = 'hex'`;

/**
 * For a trigger: whether the row is in a copy that its tenant does not use, as before and after a move, or while it is
 * deleted. A migration changes such rows too, and the first release deletes them without saying that it copies.
 */
export const spareRowSql = (tenantColumn: string) => `leasehold.is_copying_login()
    and not leasehold.lives_in(coalesce(to_json(new), to_json(old)) ->> ${tenantColumn}, tg_relid)`;

/** SQL for what lets one transaction erase. It reads a table that requests cannot. */
export const permitSql = (xid: string) =>
  `(select encode(sha256(convert_to(secret || '/' || ${xid}, 'utf8')), 'hex') from leasehold.erasure_secret)`;

/** SQL that notes how far the rows of `removed` reached in the feed, and who removed last. Removers take turns. */
export const raiseHorizonsSql = (removed: string) => `
  insert into leasehold.change_horizons as known (tenant_id, run, xid, remover)
  select tenant_id, run, max(xid), pg_current_xact_id() from ${removed}
  where run = pg_postmaster_start_time() group by 1, 2 order by 1
  on conflict (tenant_id) do update set run = excluded.run, remover = excluded.remover,
    xid = case when known.run = excluded.run then greatest(known.xid, excluded.xid) else excluded.xid end`;
