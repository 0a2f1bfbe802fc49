/** Types below this oid come with PostgreSQL. None of them is a domain, and their operators are in `pg_catalog`. */
const FIRST_ADDED_TYPE = 10_000;

/** A name stands for a column, or for the expression of an index. `home` is the schema of its type's operators. */
export const OPERAND_FUNCTION = `
  create or replace function leasehold.operand_of(
    target regclass, wanted text, out expression text, out is_json boolean, out home text
  ) language plpgsql stable as $body$
  declare
    type_id oid;
    index_id oid;
    place integer;
    class_id oid;
    kind "char";
  begin
    if wanted = '$rank' then
      expression := 'ranks."$rank"';
      type_id := 'bigint'::regtype;
    else
      select 't.' || quote_ident(attname), atttypid into expression, type_id
      from pg_attribute where attrelid = target and attname = wanted::name and attnum > 0 and not attisdropped;
    end if;
    if expression is null then
      -- Not by the name first: every schema tenant has an index of that name.
      select indexrelid, array_position(indkey, 0::int2), indclass[array_position(indkey, 0::int2)] into index_id, place, class_id
      from pg_index where indrelid = target and indisvalid and indexprs is not null
        and (select relname from pg_class where oid = indexrelid) = wanted::name;
      if not found then
        perform leasehold.refuse_query(format('%s has no column, and no index on an expression, named %L', target, wanted));
      end if;
      expression := '(' || pg_get_indexdef(index_id, place + 1, false) || ')';
      select opcintype into type_id from pg_opclass where oid = class_id;
    end if;
    while type_id >= ${FIRST_ADDED_TYPE} loop
      select typtype, typbasetype,
        case when typtype = 'b' and typcategory <> 'A' then typnamespace::regnamespace::text else 'pg_catalog' end
      into kind, type_id, home from pg_type where oid = type_id;
    end loop;
    is_json := type_id = 'jsonb'::regtype;
    if kind is null or kind = 'd' then home := 'pg_catalog'; end if;
  end $body$;`;
