import { useServices } from '../api/control.ts';
import { read } from '../api/read.ts';
import type { Reading } from '../api/use-api.ts';
import { useEachService, type Gap } from '../api/use-each-service.ts';
import { path } from '../routing/url.ts';
import { webhooksIn, type WebhookDocument, type WebhookService } from '../webhooks/webhook.ts';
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
  webhooks: WebhookService[];
  unanswered: Gap[];
}

/** The CRUD models and webhooks of every service that keeps tenants, from the services' OpenAPI documents. */
export function useCatalog(): Reading<Catalog> {
  const known = useServices();
  const services = known.data?.filter(({ keepsTenants }) => keepsTenants).map(({ name }) => name);
  const { answers, unanswered } = useEachService(services, {
    key: ['models'],
    async read(service) {
      const document = await read<OpenApiDocument & WebhookDocument>(path`/${service}/openapi.json`);
      return { models: modelsIn(service, document), webhooks: webhooksIn(service, document) };
    },
    keptFor: 60_000,
  });
  const models = answers?.flatMap(({ answer }) => answer.models);
  const webhooks = answers?.flatMap(({ answer }) => answer.webhooks) ?? [];
  return { ...known, data: services && models && { services, models, webhooks, unanswered } };
}

export const modelLink = (tenant: string, { service, group, name }: Model) =>
  path`/data/${tenant}/models/${service}/${group}/${name}`;

export const streamsLink = (tenant: string, service: string) => path`/data/${tenant}/streams/${service}`;
