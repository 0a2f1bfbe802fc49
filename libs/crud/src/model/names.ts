/** `MaintenanceRecord` becomes `maintenanceRecord`, and `URLRule` becomes `urlRule`. */
export function camelCase(name: string): string {
  return name.replace(/^[A-Z]+(?![a-z])|^[A-Z]/, (start) => start.toLowerCase());
}

export function pascalCase(name: string): string {
  return name.replace(/(?:^|[^A-Za-z\d]+)([A-Za-z\d]?)/g, (_match, first: string) => first.toUpperCase());
}

export function kebabCase(name: string): string {
  return camelCase(name).replace(/[A-Z]+/g, (start) => `-${start.toLowerCase()}`);
}

export function plural(name: string): string {
  if (/[^aeiou]y$/.test(name)) return `${name.slice(0, -1)}ies`;
  if (name.endsWith('lf')) return `${name.slice(0, -1)}ves`;
  return /(s|x|z|ch|sh)$/.test(name) ? `${name}es` : `${name}s`;
}

/** `dailyRate` becomes `Daily rate`. */
export function label(name: string): string {
  const words = kebabCase(name).replace(/[-_]/g, ' ');
  return words.charAt(0).toUpperCase() + words.slice(1);
}
