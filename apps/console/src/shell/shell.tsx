import { useState, type ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import { platformCount } from '../overview/health.ts';
import { useRunningServices } from '../overview/use-running-services.ts';
import { SearchForm } from '../search/search-form.tsx';
import { operatorName, signOut } from '../session/session.ts';
import { Icon, type IconName } from '../ui/icon.tsx';
import { Toasts } from '../ui/toasts.tsx';
import { CrashGuard } from './crash-guard.tsx';
import logo from './logo.svg';
import { OutageBanner } from './outage-banner.tsx';
import { applyTheme, storedTheme, THEMES } from './theme.ts';

const SECTIONS: { href: string; label: string; icon: IconName; alarm?: string }[] = [
  { href: '/', label: 'Overview', icon: 'pulse' },
  { href: '/tenants', label: 'Tenants', icon: 'plots' },
  { href: '/usage', label: 'Usage', icon: 'bars' },
  { href: '/sagas', label: 'Sagas', icon: 'steps', alarm: 'sagas_stuck' },
  { href: '/schedules', label: 'Schedules', icon: 'clock' },
  { href: '/parked', label: 'Parked messages', icon: 'tray', alarm: 'messages_parked' },
  { href: '/data', label: 'Data', icon: 'table' },
  { href: '/datasources', label: 'Datasources', icon: 'database' },
  { href: '/settings', label: 'Settings', icon: 'sliders' },
  { href: '/tokens', label: 'Tokens', icon: 'key' },
  { href: '/audit', label: 'Audit log', icon: 'page' },
];

export function Shell({ children }: { children: ReactNode }) {
  const [location] = useLocation();
  const instances = useRunningServices().data?.flatMap((service) => service.instances ?? []) ?? [];
  const section = `/${location.split('/')[1]}`.replace('/services', '/');
  return (
    <div className="shell">
      <a className="skip" href="#content">
        Skip to the content
      </a>
      <header className="sidebar">
        <Link href="/" className="brand">
          <img src={logo} alt="" width={26} height={26} />
          Leasehold
        </Link>
        <SearchForm />
        <nav aria-label="Sections">
          {SECTIONS.map(({ href, label, icon, alarm }) => {
            const count = alarm ? platformCount(instances, alarm) : 0;
            return (
              <Link key={href} href={href} aria-current={href === section ? 'page' : undefined}>
                <Icon name={icon} />
                {label}
                {count > 0 && (
                  <span className="count">
                    {count}
                    <span className="unseen"> in need of attention</span>
                  </span>
                )}
              </Link>
            );
          })}
        </nav>
        <div className="account">
          <ThemeSwitch />
          <span className="muted clipped">{operatorName()}</span>
          <button className="quiet small" onClick={signOut}>
            Sign out
          </button>
        </div>
      </header>
      <main id="content" tabIndex={-1}>
        <OutageBanner withServices={section !== '/'} />
        <CrashGuard resetOn={location}>{children}</CrashGuard>
      </main>
      <Toasts />
    </div>
  );
}

function ThemeSwitch() {
  const [chosen, choose] = useState(storedTheme);
  return (
    <div className="segments" role="group" aria-label="Theme">
      {THEMES.map((theme) => (
        <button
          key={theme}
          aria-pressed={theme === chosen}
          onClick={() => {
            choose(theme);
            applyTheme(theme);
          }}
        >
          {theme}
        </button>
      ))}
    </div>
  );
}
