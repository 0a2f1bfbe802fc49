import { quoteIdentifier, quoteLiteral } from 'leasehold/datasource';
import type { Roles } from '../placement/sites.ts';
import type { StorageContext } from './storage-module.ts';

export function storageContext(roles: Roles): StorageContext {
  return {
    roles: { request: quoteIdentifier(roles.request), system: quoteIdentifier(roles.system) },
    tenantColumn: 'tenant_id text not null default leasehold.current_tenant()',
    protect: (table, grants = ['select', 'insert', 'update', 'delete']) =>
      `call leasehold.protect(${quoteLiteral(table)}, 'tenant_id', ${quoteLiteral(grants.join(', '))});`,
  };
}
