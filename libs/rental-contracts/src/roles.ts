/** The roles that may use accounts and bookings. */
export const ROLES = ['admin', 'client'];

/** A client reaches only what they own. For an admin, who reaches everything, it is undefined. */
export function requiredOwnerOf({ subject, roles }: { subject: string; roles: readonly string[] }): string | undefined {
  return roles.includes('admin') ? undefined : subject;
}
