/** How the text of a condition begins that is kept from the indexes. The planner takes half of all rows to pass it. */
export const UNINDEXED = 'coalesce(';

/** `pg_trgm` gets a trigram from the start of a word, or from two letters that a third follows or that end a word. */
const HAS_TRIGRAM = '(^|[^[:alnum:]%_])[[:alnum:]]|[[:alnum:]]{2}([^%_]|$)';

/** Whether the collation of an index's key sorts by bytes, so that all texts with one start lie together. */
const SORTS_BY_BYTES = `(
  select case collprovider when 'd' then datlocprovider = 'b' or datcollate in ('C', 'POSIX')
    else collprovider = 'b' or collcollate in ('C', 'POSIX') end
  from pg_collation l, pg_database where l.oid = indcollation[n] and datname = current_database())`;

/**
 * Keeps a pattern from the indexes unless one of them can narrow it. A trigram index takes any pattern, and answers one
 * that has no trigram with all of the tenant's rows. The renamed function calls the new one for the parts of a condition.
 */
export const NARROWING_FUNCTIONS = String.raw`
  create function leasehold.can_narrow(target regclass, condition jsonb) returns boolean language plpgsql stable
    -- The planner overrates its query so far that it would compile it, on every call.
    set jit = off as $body$
  declare
    is_any constant boolean := condition ? 'or';
    members constant jsonb := coalesce(condition -> 'or', condition -> 'and');
    wanted constant name := coalesce(condition -> 0 ->> 0, condition ->> 0);
    pattern text;
  begin
    if jsonb_typeof(condition) = 'object' then
      for n in 0 .. coalesce(jsonb_array_length(members), 0) - 1 loop
        if leasehold.can_narrow(target, members -> n) <> is_any then return not is_any; end if;
      end loop;
      return is_any;
    end if;
    if condition ->> 1 in ('like', 'ilike') then
      pattern := replace(regexp_replace(condition ->> 2, $$\\[^[:alnum:]]$$, ' ', 'g'), chr(92), '');
    end if;
    -- An index whose class does not know the operator can serve only a fixed start. For ilike, that ends at a letter.
    perform from pg_index, generate_series(0, indnkeyatts - 1) n
    where indrelid = any (target::oid || array(select relid::oid from pg_partition_tree(target))) and indisvalid
      and case indkey[n] when 0 then (select relname from pg_class where oid = indexrelid) = wanted
        else indkey[n] = (select attnum from pg_attribute where attrelid = indrelid and attname = wanted) end
      and (pattern is null or (
        select case when opcname like '%trgm_ops' then pattern ~ '${HAS_TRIGRAM}'
          when exists (select from pg_amop where amopfamily = opcfamily and amopopr = '~~(text,text)'::regoperator) then true
          when pattern ~ '^[%_]' or (condition ->> 1 = 'ilike' and pattern ~ '^[[:alpha:]]') then false
          else pattern !~ '[%_]' or opcname like '%pattern_ops' or ${SORTS_BY_BYTES}
            or exists (select from pg_amop where amopfamily = opcfamily and amopopr = '^@(text,text)'::regoperator) end
        from pg_opclass where oid = indclass[n]));
    return found;
  end $body$;

  alter function leasehold.condition_text rename to bare_condition_text;
  create function leasehold.condition_text(target regclass, condition jsonb) returns text language plpgsql stable as $body$
  declare
    bare constant text := leasehold.bare_condition_text(target, condition);
  begin
    if (condition ->> 1 in ('like', 'ilike')) is not true then return bare; end if;
    if not leasehold.can_narrow(target, condition) then return format('${UNINDEXED}%s, false)', bare); end if;
    -- With no statistics, the planner takes every row to match one letter and a wildcard, and so shuns the index.
    -- It takes one row in twenty to match a list that it cannot see.
    if condition ->> 1 = 'ilike' and condition ->> 2 ~ '^[A-Za-z][%_]' then
      return format('(%s operator(pg_catalog.~~*) any (array(select %L)))',
        (leasehold.operand_of(target, condition ->> 0)).expression, condition ->> 2);
    end if;
    return bare;
  end $body$;`;
