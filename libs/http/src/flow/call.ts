import type { FastifyRequest } from 'fastify';

/** A request as the rules see it. */
export interface Call {
  request: FastifyRequest;
  tenant: string | undefined;
  /** The tenant; without one, the token's subject; without a token, the address. The first letter tells which. */
  caller: string;
}

export function callerOf(request: FastifyRequest, tenant: string | undefined): string {
  if (tenant !== undefined) return `t${tenant}`;
  return request.principal ? `s${request.principal.subject}` : `a${request.ip}`;
}
