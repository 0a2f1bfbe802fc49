import { PACE, useApi, type Reading } from './use-api.ts';
import { useProbes } from './use-probes.ts';

export const ISOLATIONS = ['column', 'schema', 'database'] as const;
export type Isolation = (typeof ISOLATIONS)[number];

export const TENANT_STATUSES = [
  'active',
  'provisioning',
  'suspended',
  'moving',
  'restoring',
  'deleting',
  'failed',
] as const;

/** Owns the sagas and messages that belong to no tenant. */
export const PLATFORM_TENANT = '_platform';

export interface Tenant {
  id: string;
  name: string | null;
  plan: string | null;
  externalId: string | null;
  domains: string[];
  metadata: Record<string, unknown>;
  isolation: Isolation;
  status: (typeof TENANT_STATUSES)[number];
  /** What was last asked for. A control of an earlier release leaves it out. */
  wanted?: 'active' | 'suspended' | 'deleted';
  datasource: string;
  services: string[];
  sagaId: string | null;
  failure: string | null;
  createdAt: string;
  updatedAt: string;
}

export interface Service {
  name: string;
  keepsTenants: boolean;
}

export type Figures = Partial<Record<string, number>>;

export interface DataSourceReport {
  name: string;
  server: string;
  status: 'unknown' | 'healthy' | 'sick';
  error?: string;
  lagSeconds?: number;
  budget: number;
  open: number;
  busy: number;
  waiting: number;
}

export interface Instance {
  id: string;
  service: string;
  url: string;
  startedAt: string;
  renewedAt: string;
  report: { ready: boolean; problems: string[]; figures: Figures; datasources?: DataSourceReport[] } | null;
}

export interface DataSource {
  name: string;
  address: string | null;
  takesTenants: boolean;
  status: 'healthy' | 'sick';
  problem: string | null;
  tenants: number;
}

/** Reads a list that comes whole. */
export function useList<Item>(url: string, every?: number): Reading<Item[]> {
  const { data, error, refetch } = useApi<{ items: Item[] }>(url, { every });
  return { data: data?.items, error, refetch };
}

export const useServices = () => useList<Service>('/control/services');
export const useInstances = () => useList<Instance>('/control/instances', PACE.live);
export const useDataSources = () => useList<DataSource>('/control/datasources', PACE.live);

/** The services that have operations endpoints, which is all but the gateway. Without control, the gateway names them. */
export function useServiceNames(): Reading<string[]> {
  const [services, probes] = [useServices(), useProbes()];
  const known: { name: string }[] | undefined = services.data ?? (services.error ? probes.data : undefined);
  const data = known?.map(({ name }) => name).filter((name) => name !== 'gateway');
  return { ...services, data, error: data ? null : services.error };
}
