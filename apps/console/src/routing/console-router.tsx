import type { ReactNode } from 'react';
import { Router, useParams, type BaseLocationHook } from 'wouter';
import { useBrowserLocation } from 'wouter/use-browser-location';

/** Wouter decodes some escapes of a path and not others. Escaping it once more leaves all of them to `usePathPart`. */
const useEscapedLocation: BaseLocationHook = () => {
  const [path, navigate] = useBrowserLocation();
  return [path.replaceAll('%', '%25'), navigate];
};

export function ConsoleRouter({ children }: { children: ReactNode }) {
  return (
    <Router base="/console" hook={useEscapedLocation}>
      {children}
    </Router>
  );
}

export function usePathPart(name: string): string {
  return decodeURIComponent(useParams()[name] ?? '');
}
