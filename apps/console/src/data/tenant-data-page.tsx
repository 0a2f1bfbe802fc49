import { Fragment } from 'react';
import { Link, Redirect, Route, Switch, useLocation } from 'wouter';
import { usePathPart } from '../routing/console-router.tsx';
import { Page } from '../ui/page.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { Unanswered } from '../ui/unanswered.tsx';
import { Time } from '../ui/values.tsx';
import { WebhookPages } from '../webhooks/webhook-pages.tsx';
import { webhooksLink } from '../webhooks/webhook.ts';
import { EnterAgain, EnterTenant } from './enter-tenant.tsx';
import { ModelBrowser } from './model-browser.tsx';
import { StreamEvents, StreamList } from './streams.tsx';
import { useVisit } from './use-visit.ts';
import { modelLink, streamsLink, useCatalog, type Catalog, type Visit } from './visit.ts';

export function TenantDataPage() {
  const tenant = usePathPart('tenant');
  return <TenantData key={tenant} tenant={tenant} />;
}

function TenantData({ tenant }: { tenant: string }) {
  const reading = useCatalog();
  const { visit, access, enter, ask, stopAsking } = useVisit();
  const stay = visit && (
    <>
      {access === 'open' ? (
        <span className="muted">
          Audited access ends <Time at={visit.expiresAt} />
        </span>
      ) : (
        <>
          <span className="muted">Audited access has ended</span>
          <button className="primary" onClick={ask}>
            Enter again
          </button>
        </>
      )}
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
              <div className={access === 'open' ? undefined : 'lapsed'}>
                <Browser visit={visit} catalog={catalog} />
              </div>
            ) : (
              <EnterTenant tenant={tenant} catalog={catalog} onEnter={enter} />
            )}
            {visit && access === 'asking' && (
              <EnterAgain
                tenant={tenant}
                catalog={catalog}
                reason={visit.reason}
                onEnter={enter}
                onClose={stopAsking}
              />
            )}
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Browser({ visit, catalog: { models, services, webhooks } }: { visit: Visit; catalog: Catalog }) {
  const [location] = useLocation();
  const groups = Map.groupBy(models, ({ service, group }) => `${service} · ${group}`);
  const sections = [
    ...[...groups].map(([title, own]) => ({
      title,
      links: own.map((model) => ({ label: model.label, href: modelLink(visit.tenant, model) })),
    })),
    { title: 'Event streams', links: services.map((name) => ({ label: name, href: streamsLink(visit.tenant, name) })) },
    {
      title: 'Webhooks',
      links: webhooks.map(({ service }) => ({
        label: `Webhooks of ${service}`,
        href: webhooksLink(visit.tenant, service),
      })),
    },
  ].filter(({ links }) => links.length > 0);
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
        <Route path="/data/:tenant/webhooks/*">
          <WebhookPages visit={visit} />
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
