import { useLocation } from 'wouter';
import { onSubmit } from '../ui/field.tsx';
import { searchLink } from './search-link.tsx';

/** The one search, which every page has. */
export function SearchForm() {
  const [, navigate] = useLocation();
  const search = onSubmit(({ q = '' }, form) => {
    navigate(searchLink(q.trim()));
    form.reset();
  });
  return (
    <form role="search" autoComplete="off" onSubmit={search}>
      <input
        name="q"
        aria-label="Find any id"
        placeholder="Find any id"
        enterKeyHint="search"
        spellCheck={false}
        required
      />
    </form>
  );
}
