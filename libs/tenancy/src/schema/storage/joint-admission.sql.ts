import { NOT_ADMITTED } from '../../serving/placement/residents.ts';

const findStrangers = (locking: string) => `
  perform from unnest(tenants, pins) asked (who, pin) where (
    select pin = '' or (life = split_part(pin, '/', 1) and generation::text = nullif(split_part(pin, '/', 2), '')) is not false
    from leasehold.residents where tenant = who collate "default" and schema_name = placement::text collate "default"
    ${locking}) is not true`;

/**
 * In every database: `leasehold.admit` for several tenants, each with its pin. Most of an admission's cost is in calling
 * the function and starting its query, which is here done once. The list is read after all the locks are taken.
 */
export const JOINT_ADMISSION = `
  create function leasehold.admit_all(placement name, tenants text[], pins text[]) returns void language plpgsql
    security definer set search_path = pg_catalog, pg_temp set plan_cache_mode = force_generic_plan as $$
  declare
    newcomer text collate "default";
    place text collate "default" := placement;
  begin
    foreach newcomer in array tenants loop
      if not pg_try_advisory_xact_lock_shared(leasehold.resident_lock(newcomer, place)) then
        raise exception 'not all of these tenants are admitted here' using errcode = '${NOT_ADMITTED}';
      end if;
    end loop;
    if current_setting('transaction_isolation') = 'read committed' or current_setting('transaction_read_only') = 'on' then
      ${findStrangers('')};
    else
      ${findStrangers('for key share')};
    end if;
    if found then
      raise exception 'not all of these tenants are admitted here' using errcode = '${NOT_ADMITTED}';
    end if;
  end $$;`;
