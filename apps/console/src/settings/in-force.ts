import { skipToken, useQuery } from '@tanstack/react-query';
import type { Tenant } from '../api/control.ts';
import { read } from '../api/read.ts';
import { path } from '../routing/url.ts';
import type { Layer, Setting, SettingVersion } from './setting.ts';

const WEIGHTS = { tenant: 8, plan: 4, profile: 2, service: 1 } as const;
const PARTS = Object.keys(WEIGHTS) as (keyof Layer)[];

const specificity = (layer: Layer) => PARTS.reduce((sum, part) => sum + (layer[part] ? WEIGHTS[part] : 0), 0);

/** The stored value that those in a layer get now, or none if they get the default. A tenant's plan has to be read first. */
export function useValueInForce({ values, services }: Setting, layer: Layer) {
  const { tenant } = layer;
  const { data, isLoading } = useQuery({
    queryKey: ['plan-of', tenant],
    queryFn: tenant ? ({ signal }) => read<Tenant>(path`/control/tenants/${tenant}`, { signal }) : skipToken,
    gcTime: 0,
  });
  const service = layer.service ?? (services.length === 1 ? services[0]! : null);
  const whom: Layer = { ...layer, service, plan: layer.plan ?? data?.plan };
  const reaching = values.filter((value) => PARTS.every((part) => !value[part] || value[part] === whom[part]));
  const inForce: SettingVersion | undefined = reaching.sort((a, b) => specificity(b) - specificity(a))[0];
  return { inForce, isLoading };
}
