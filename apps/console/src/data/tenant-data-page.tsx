import { Fragment, useEffect, useState } from 'react';
import { Link, Redirect, Route, Switch, useLocation } from 'wouter';
import { usePathPart } from '../routing/console-router.tsx';
import { Page } from '../ui/page.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { Unanswered } from '../ui/unanswered.tsx';
import { Time } from '../ui/values.tsx';
import { EnterTenant } from './enter-tenant.tsx';
import { ModelBrowser } from './model-browser.tsx';
import { StreamEvents, StreamList } from './streams.tsx';
import { modelLink, streamsLink, useCatalog, type Catalog, type Visit } from './visit.ts';

export function TenantDataPage() {
  const tenant = usePathPart('tenant');
  return <TenantData key={tenant} tenant={tenant} />;
}

function TenantData({ tenant }: { tenant: string }) {
  const reading = useCatalog();
  const [visit, setVisit] = useState<Visit>();
  const [lapsedReason, setLapsedReason] = useState<string>();
  useEffect(() => {
    if (!visit) return;
    const timer = setTimeout(
      () => {
        setLapsedReason(visit.reason);
        setVisit(undefined);
      },
      Date.parse(visit.expiresAt) - Date.now(),
    );
    return () => clearTimeout(timer);
  }, [visit]);

  const stay = visit && (
    <>
      <span className="muted">
        Audited access ends <Time at={visit.expiresAt} />
      </span>
      <Link className="button" href="/data">
        Leave
      </Link>
    </>
  );
  return (
    <Page title={tenant} parent={{ href: '/data', label: 'Data' }} actions={stay}>
      <Loaded from={reading}>
        {(catalog) => (
          <>
            <Unanswered services={catalog.unanswered} />
            {visit ? (
              <Browser visit={visit} catalog={catalog} />
            ) : (
              <EnterTenant tenant={tenant} models={catalog.models} lapsedReason={lapsedReason} onEnter={setVisit} />
            )}
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Browser({ visit, catalog: { models, services } }: { visit: Visit; catalog: Catalog }) {
  const [location] = useLocation();
  const groups = Map.groupBy(models, ({ service, group }) => `${service} · ${group}`);
  const sections = [
    ...[...groups].map(([title, own]) => ({
      title,
      links: own.map((model) => ({ label: model.label, href: modelLink(visit.tenant, model) })),
    })),
    { title: 'Event streams', links: services.map((name) => ({ label: name, href: streamsLink(visit.tenant, name) })) },
  ];
  const first = sections[0]?.links[0]?.href;
  const model = models.find((known) => modelLink(visit.tenant, known) === location);
  return (
    <div className="browser">
      <nav aria-label="Models and streams">
        {sections.map(({ title, links }) => (
          <Fragment key={title}>
            <h2>{title}</h2>
            {links.map(({ label, href }) => (
              <Link key={href} href={href} aria-current={`${location}/`.startsWith(`${href}/`) ? 'page' : undefined}>
                {label}
              </Link>
            ))}
          </Fragment>
        ))}
      </nav>
      <Switch>
        <Route path="/data/:tenant">{first && <Redirect href={first} replace />}</Route>
        <Route path="/data/:tenant/streams/:service">
          <StreamList visit={visit} />
        </Route>
        <Route path="/data/:tenant/streams/:service/:stream/:id">
          <StreamEvents visit={visit} />
        </Route>
        <Route>
          {model ? (
            <ModelBrowser key={model.url} visit={visit} model={model} models={models} />
          ) : (
            <Empty title="No service offers this model">Choose one from the list.</Empty>
          )}
        </Route>
      </Switch>
    </div>
  );
}
