import { trace } from '@opentelemetry/api';
import { currentScope } from 'leasehold/tenancy';
import { pino, type Logger, type LoggerOptions } from 'pino';
import type { Environment } from '../config/environment.ts';

const LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent'] as const;

/** Every line carries the tenant and the trace in scope, so that either can be followed across services. */
export function createLogger(service: string, environment: Environment, to: 'stdout' | 'stderr' = 'stdout'): Logger {
  const options: LoggerOptions = {
    level: environment.oneOf('LEASEHOLD_LOG_LEVEL', LEVELS) ?? 'info',
    base: { service, pid: process.pid },
    timestamp: pino.stdTimeFunctions.isoTime,
    formatters: { level: (level) => ({ level }) },
    // PostgreSQL's errors quote the failing row in these fields.
    redact: { paths: ['err.detail', 'err.where', 'err.internalQuery'], remove: true },
    mixin() {
      const scope = currentScope();
      const span = trace.getActiveSpan()?.spanContext();
      return { tenant: scope?.tenant, correlationId: scope?.correlationId, traceId: span?.traceId };
    },
  };
  return to === 'stdout' ? pino(options) : pino(options, process.stderr);
}
