import { createContext, use } from 'react';
import { ApiError, problemOf } from '../api/request.ts';

/** What a form's last request found wrong, by the id of the control that is at fault. */
export type Faults = ReadonlyMap<string, string>;

export const FaultsContext = createContext<Faults>(new Map());

/** Refusals that are about one field, though they do not name it. */
const FIELD_OF_CODE: Partial<Record<string, string>> = {
  'tenant-id-taken': 'id',
  'tenant-not-found': 'tenant',
  'tenant-external-id-taken': 'externalId',
  'tenant-domain-taken': 'domains',
  'duration-invalid': 'expiresIn',
  'token-lifetime-invalid': 'expiresIn',
  'datasource-name-taken': 'name',
  'datasource-url-invalid': 'url',
  'datasource-url-unreachable': 'url',
  'datasource-unusable': 'datasource',
};

/** A fault that the console finds itself, in the form that the API gives to its own. */
export function fieldError(field: string, message: string): Error {
  return new ApiError({
    status: 400,
    code: 'request-invalid',
    detail: `${field} ${message}`,
    errors: [{ field, message }],
  });
}

/**
 * Gives each fault to the control whose `name` or `data-field` is nearest to its path. `isComplete` says that nothing is
 * left to be told anywhere else.
 */
export function placeFaults(error: Error, form: HTMLElement): { faults: Faults; isComplete: boolean } {
  const nameOf = (control: HTMLElement) => control.dataset.field ?? control.getAttribute('name') ?? '';
  const controls = [...form.querySelectorAll<HTMLElement>('[id]:is([name], [data-field])')];
  controls.sort((a, b) => nameOf(b).length - nameOf(a).length);
  const faults = new Map<string, string>();
  const named = namedFaults(error);
  const unplaced = named.filter(({ field, message }) => {
    const control = controls.find((each) => `${field}.`.startsWith(`${nameOf(each)}.`));
    if (!control) return true;
    const part = field.slice(nameOf(control).length + 1).replace(/^\d+$/, (index) => `entry ${Number(index) + 1}`);
    if (!faults.has(control.id)) faults.set(control.id, part ? `: ${part} ${message}` : message);
    return false;
  });
  return { faults, isComplete: named.length > 0 && unplaced.length === 0 };
}

function namedFaults(error: Error): { field: string; message: string }[] {
  const { code = '', errors, line, field = FIELD_OF_CODE[code] } = problemOf(error) ?? {};
  // The fields of an imported file are not those of its form.
  if (line !== undefined) return [];
  const named = errors ?? (field === undefined ? [] : [{ field, message: error.message }]);
  // Some begin with the API's name of the field, where the form puts its label.
  return named.map(({ field: name, message }) => ({
    field: name,
    message: message.startsWith(`${name} `) ? message.slice(name.length + 1) : message,
  }));
}

/** The sentence to show beside a control. The API's messages go on from the field's name. */
export function useFault(id: string, label: string): string | undefined {
  const message = use(FaultsContext).get(id);
  if (message?.startsWith(':')) return label + message;
  return message && /^[a-z]/.test(message) ? `${label} ${message}` : message;
}
