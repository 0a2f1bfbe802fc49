/** Control looks for tenants with work to do every second. These keep that from reading those that have none. */
export const BUSY_TENANT_INDEXES = `
  create index tenants_with_saga on control.tenants (isolation) where saga_id is not null;
  create index tenants_provisioning on control.tenants (created_at) where status = 'provisioning';
  create index tenants_suspended on control.tenants (status, updated_at) where wanted = 'suspended';
  create index tenants_by_services on control.tenants (services);`;
