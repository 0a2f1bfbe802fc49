/** The configuration of a route that monitors call. It must answer whatever the state of tenants and limits. */
export const PROBE = { access: 'public', tenant: false, flow: false, background: true } as const;
