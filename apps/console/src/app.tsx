import { Link, Route, Switch } from 'wouter';
import { AccessPage } from './access/access-page.tsx';
import { TokensPage } from './access/tokens-page.tsx';
import { AuditPage } from './audit/audit-page.tsx';
import { ChooseTenantPage } from './data/choose-tenant-page.tsx';
import { TenantDataPage } from './data/tenant-data-page.tsx';
import { DataSourcesPage } from './datasources/datasources-page.tsx';
import { OverviewPage } from './overview/overview-page.tsx';
import { ServicePage } from './overview/service-page.tsx';
import { ParkedListPage } from './parked/parked-list-page.tsx';
import { ParkedMessagePage } from './parked/parked-message-page.tsx';
import { ConsoleRouter } from './routing/console-router.tsx';
import { SagaPage } from './sagas/saga-page.tsx';
import { SagasPage } from './sagas/sagas-page.tsx';
import { SchedulesPage } from './schedules/schedules-page.tsx';
import { SearchPage } from './search/search-page.tsx';
import { useSession } from './session/session.ts';
import { SignInAgain } from './session/sign-in-again.tsx';
import { SignInPage } from './session/sign-in-page.tsx';
import { SettingPage } from './settings/setting-page.tsx';
import { SettingsPage } from './settings/settings-page.tsx';
import { Shell } from './shell/shell.tsx';
import { TenantPage } from './tenants/tenant-page.tsx';
import { TenantsPage } from './tenants/tenants-page.tsx';
import { Page } from './ui/page.tsx';
import { Empty } from './ui/states.tsx';
import { UsagePage } from './usage/usage-page.tsx';

export function App() {
  const { token, endedBecause } = useSession();
  if (token === undefined) return <SignInPage />;
  return (
    <ConsoleRouter>
      <Shell key={token}>
        <Switch>
          <Route path="/" component={OverviewPage} />
          <Route path="/search" component={SearchPage} />
          <Route path="/services/:service" component={ServicePage} />
          <Route path="/tenants" component={TenantsPage} />
          <Route path="/tenants/:tenant" component={TenantPage} />
          <Route path="/tenants/:tenant/access" component={AccessPage} />
          <Route path="/tokens" component={TokensPage} />
          <Route path="/usage" component={UsagePage} />
          <Route path="/datasources" component={DataSourcesPage} />
          <Route path="/settings" component={SettingsPage} />
          <Route path="/settings/:name" component={SettingPage} />
          <Route path="/sagas" component={SagasPage} />
          <Route path="/sagas/:service/:tenant/:id" component={SagaPage} />
          <Route path="/schedules" component={SchedulesPage} />
          <Route path="/parked" component={ParkedListPage} />
          <Route path="/parked/:service/:id" component={ParkedMessagePage} />
          <Route path="/data" component={ChooseTenantPage} />
          <Route path="/data/:tenant/*?" component={TenantDataPage} />
          <Route path="/audit" component={AuditPage} />
          <Route component={NotFoundPage} />
        </Switch>
      </Shell>
      {endedBecause && <SignInAgain because={endedBecause} />}
    </ConsoleRouter>
  );
}

function NotFoundPage() {
  return (
    <Page title="Page not found">
      <Empty title="The console has no page at this address">
        Check the link, or go to the <Link href="/">overview</Link>.
      </Empty>
    </Page>
  );
}
