/** How the text of a condition begins that is kept from the indexes. The planner takes half of all rows to pass it. */
export const UNINDEXED = 'coalesce(';

/** `pg_trgm` gets a trigram from the start of a word, or from two letters that a third follows or that end a word. */
const HAS_TRIGRAM = '(^|[^[:alnum:]%_])[[:alnum:]]|[[:alnum:]]{2}([^%_]|$)';

/**
 * Keeps a pattern from the indexes unless one of them can narrow it. A trigram index takes any pattern, and answers one
 * that has no trigram with all of the tenant's rows. The renamed function calls the new one for the parts of a condition.
 */
export const NARROWING_FUNCTIONS = String.raw`
  create function leasehold.can_narrow(target regclass, condition jsonb) returns boolean language plpgsql stable as $body$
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
    -- Any index may serve a pattern's fixed start. For the rest of it, its class must know the operator.
    perform from pg_index, generate_series(0, indnkeyatts - 1) n
    where indrelid = any (target::oid || array(select relid::oid from pg_partition_tree(target))) and indisvalid
      and case indkey[n] when 0 then (select relname from pg_class where oid = indexrelid) = wanted
        else indkey[n] = (select attnum from pg_attribute where attrelid = indrelid and attname = wanted) end
      and (pattern is null or (
        select case when opcname like '%trgm_ops' then pattern ~ '${HAS_TRIGRAM}'
          else pattern !~ '^[%_]' or exists (
            select from pg_amop where amopfamily = opcfamily and amopopr = '~~(text,text)'::regoperator) end
        from pg_opclass where oid = indclass[n]));
    return found;
  end $body$;

  alter function leasehold.condition_text rename to bare_condition_text;
  create function leasehold.condition_text(target regclass, condition jsonb) returns text language sql stable
    return format(case when condition ->> 1 in ('like', 'ilike') and not leasehold.can_narrow(target, condition)
      then '${UNINDEXED}%s, false)' else '%s' end, leasehold.bare_condition_text(target, condition));`;
