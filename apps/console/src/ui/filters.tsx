import { useEffect, useRef, useState } from 'react';
import { useQueryString } from '../routing/use-query-string.ts';
import { Options } from './field.tsx';

const TYPING_PAUSE_MS = 200;

interface SearchProps {
  label: string;
  value: string;
  onSearch: (value: string) => void;
}

/** Reports its text once the typing pauses. */
export function SearchBox({ label, value, onSearch }: SearchProps) {
  const [draft, setDraft] = useState<string>();
  const timer = useRef<number>(undefined);
  useEffect(() => () => clearTimeout(timer.current), []);

  function type(text: string): void {
    setDraft(text);
    clearTimeout(timer.current);
    timer.current = setTimeout(() => {
      onSearch(text);
      setDraft(undefined);
    }, TYPING_PAUSE_MS);
  }

  return (
    <input
      type="search"
      aria-label={label}
      placeholder={label}
      spellCheck={false}
      value={draft ?? value}
      onChange={({ target }) => type(target.value)}
    />
  );
}

/** A text filter that is kept in the address, as the parameter `name`. */
export function TextFilter({ name, label }: { name: string; label: string }) {
  const [query, change] = useQueryString();
  return <SearchBox label={label} value={query[name] ?? ''} onSearch={(value) => change({ [name]: value })} />;
}

interface ChoiceProps {
  name: string;
  label: string;
  /** What no choice means. */
  otherwise?: string;
  choices: readonly string[] | undefined;
}

export function ChoiceFilter({ name, label, otherwise = 'any', choices = [] }: ChoiceProps) {
  const [{ [name]: value = '' }, change] = useQueryString();
  return (
    <label className="choice">
      <span>{label}</span>
      <select aria-label={label} value={value} onChange={({ target }) => change({ [name]: target.value })}>
        <option value="">{otherwise}</option>
        <Options of={value === '' || choices.includes(value) ? choices : [...choices, value]} />
      </select>
    </label>
  );
}
