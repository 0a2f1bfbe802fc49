import { useQueries } from '@tanstack/react-query';
import { useServices } from '../api/control.ts';
import { request } from '../api/request.ts';
import type { Reading } from '../api/use-api.ts';
import { path } from '../routing/url.ts';
import { modelsIn, type Model, type OpenApiDocument } from './model.ts';

/** An operator's audited stay inside one tenant. It lives in memory only. */
export interface Visit {
  tenant: string;
  reason: string;
  token: string;
  expiresAt: string;
}

export interface ModelProps {
  visit: Visit;
  model: Model;
  models: Model[];
}

export interface Catalog {
  services: string[];
  models: Model[];
  unanswered: { service: string; failure: string }[];
}

/** Every CRUD model of every service that keeps tenants, from the services' OpenAPI documents. */
export function useCatalog(): Reading<Catalog> {
  const known = useServices();
  const services = known.data?.filter(({ keepsTenants }) => keepsTenants).map(({ name }) => name) ?? [];
  const documents = useQueries({
    queries: services.map((service) => ({
      queryKey: ['models', service],
      queryFn: async () => modelsIn(service, await request<OpenApiDocument>('GET', path`/${service}/openapi.json`)),
      staleTime: 60_000,
    })),
  });
  const catalog = {
    services,
    models: documents.flatMap(({ data }) => data ?? []),
    unanswered: services.flatMap((service, index) => {
      const { data, error } = documents[index] ?? {};
      return error && !data ? { service, failure: error.message } : [];
    }),
  };
  return { ...known, data: known.data && documents.every(({ isFetched }) => isFetched) ? catalog : undefined };
}

export const modelLink = (tenant: string, { service, group, name }: Model) =>
  path`/data/${tenant}/models/${service}/${group}/${name}`;

export const streamsLink = (tenant: string, service: string) => path`/data/${tenant}/streams/${service}`;
