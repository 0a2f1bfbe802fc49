import { UNINDEXED } from './narrowing.sql.ts';

const SAMPLE_ROWS = 50;
/** A condition counts as common if it passes this many more of the sample than the rarest does. */
const MARGIN = 10;

/**
 * Joins conditions by `and`, so that only the rare ones reach their indexes. With no statistics, the planner would
 * choose among them by their operators alone. `texts` has the SQL of each, and `tenant` confines the sample.
 */
export const RARE_CONDITIONS_FUNCTION = `
  create function leasehold.prefer_rare(target regclass, tenant text, conditions jsonb, texts text[]) returns text
    language plpgsql stable as $body$
  declare
    subjects text[];
    grouped text[];
    counts text;
    passed bigint[];
    rarest bigint := ${SAMPLE_ROWS};
    subject text;
    others text;
    at integer;
  begin
    for n in 1 .. cardinality(texts) loop
      if leasehold.can_narrow(target, conditions -> n - 1) then
        -- The two ends of a range may each be common, and the range rare.
        subject := coalesce(conditions -> n - 1 -> 0 ->> 0, ' ' || n);
        at := coalesce(array_position(subjects, subject), coalesce(cardinality(subjects), 0) + 1);
        subjects[at] := subject;
        grouped[at] := concat(grouped[at] || ' and ', texts[n]);
      else
        others := concat(others || ' and ', texts[n]);
      end if;
    end loop;
    if cardinality(grouped) > 1 then
      counts := 'count(*) filter (where ' || array_to_string(grouped, '), count(*) filter (where ') || ')';
      execute format('select array[%s] from (select * from %s t where %s limit ${SAMPLE_ROWS}) t', counts, target, tenant)
      into passed;
      for n in 1 .. cardinality(passed) loop
        rarest := least(rarest, passed[n]);
      end loop;
      for n in 1 .. cardinality(passed) loop
        if passed[n] >= rarest + ${MARGIN} then grouped[n] := format('${UNINDEXED}%s, false)', grouped[n]); end if;
      end loop;
    end if;
    return array_to_string(grouped || others, ' and ');
  end $body$;`;
