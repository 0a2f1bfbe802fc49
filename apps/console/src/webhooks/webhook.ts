import { path } from '../routing/url.ts';

/** A tenant's webhook endpoint, as its service answers. */
export interface Endpoint {
  id: string;
  url: string;
  types: string[];
  description: string;
  enabled: boolean;
  disabledReason: string | null;
  failingSince: string | null;
  lastError: string | null;
}

/** One request to an endpoint. */
export interface Attempt {
  at: string;
  status: number | null;
  error: string | null;
  durationMs: number;
}

/** One event on its way to one endpoint. */
export interface Delivery {
  id: string;
  type: string;
  timestamp: string;
  status: 'pending' | 'delivered' | 'failed';
  error: string | null;
  nextAttemptAt: string | null;
  attempts: Attempt[];
}

/** A service that offers webhooks, and the roles that its routes ask for. */
export interface WebhookService {
  service: string;
  roles: string[];
}

/** The part of an OpenAPI document that says so. */
export interface WebhookDocument {
  paths?: Record<string, { get?: { 'x-leasehold-webhooks'?: Pick<WebhookService, 'roles'> } }>;
}

/** The service, if it offers webhooks. */
export function webhooksIn(service: string, document: WebhookDocument): WebhookService[] {
  const offer = document.paths?.['/webhooks']?.get?.['x-leasehold-webhooks'];
  return offer ? [{ service, roles: offer.roles }] : [];
}

/** The console's page of a tenant's endpoints in a service. */
export const webhooksLink = (tenant: string, service: string) => path`/data/${tenant}/webhooks/${service}`;

/** The word for an endpoint's badge. */
export const statusOf = ({ enabled, failingSince }: Endpoint) =>
  !enabled ? 'disabled' : failingSince ? 'failing' : 'active';
