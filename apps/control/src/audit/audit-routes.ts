import type { Server } from 'leasehold/http';
import Type from 'typebox';
import { List, operators, Page } from '../route-conventions.ts';
import { AuditEntry, type AuditLog } from './audit-log.ts';
import { AuditQuery } from './audit-query.ts';

export function auditRoutes(app: Server, audit: AuditLog): void {
  const schema = {
    tags: ['audit'],
    operationId: 'listAuditEntries',
    summary: 'Who changed what, newest first',
    querystring: AuditQuery,
    response: { 200: Page(AuditEntry) },
  };
  app.get('/audit', { config: operators, schema }, ({ query }) => audit.page(query));

  const actions = {
    tags: ['audit'],
    operationId: 'listAuditActions',
    summary: 'The actions that the log has entries of',
    response: { 200: List(Type.String()) },
  };
  app.get('/audit/actions', { config: operators, schema: actions }, async () => ({ items: await audit.actions() }));
}
