import { path } from '../routing/url.ts';
import { TenantTable } from '../tenants/tenant-table.tsx';
import { Page } from '../ui/page.tsx';

export function ChooseTenantPage() {
  return (
    <Page title="Data" lead="Choose a tenant, to browse and edit its rows and to read its event streams.">
      <TenantTable linkTo={(id) => path`/data/${id}`} none="Create one under Tenants first." />
    </Page>
  );
}
