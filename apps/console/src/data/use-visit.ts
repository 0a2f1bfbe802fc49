import { useEffect, useState } from 'react';
import { watchRefusals } from '../session/refusals.ts';
import type { Visit } from './visit.ts';

/** `asking` is over too, with the way back in on the screen. */
type Access = 'open' | 'asking' | 'over';

/** A visit that has run out is kept, so that the pages and forms that rest on it stay until it is renewed. */
export function useVisit() {
  const [visit, setVisit] = useState<Visit>();
  const [access, setAccess] = useState<Access>('open');
  useEffect(() => {
    if (!visit) return;
    // Reads go on by themselves, and must not ask again once the question has been put aside.
    const end = (isWrite = false) => setAccess((now) => (now === 'open' || isWrite ? 'asking' : now));
    const timer = setTimeout(end, Date.parse(visit.expiresAt) - Date.now());
    const stopWatching = watchRefusals(visit.token, end);
    return () => {
      clearTimeout(timer);
      stopWatching();
    };
  }, [visit]);

  function enter(next: Visit): void {
    setVisit(next);
    setAccess('open');
  }
  const stopAsking = () => setAccess((now) => (now === 'asking' ? 'over' : now));
  return { visit, access, enter, ask: () => setAccess('asking'), stopAsking };
}
