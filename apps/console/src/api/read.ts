import { inTurn } from './in-turn.ts';
import { outageOf } from './outages.ts';
import { ApiError, problemOf, request, type RequestOptions } from './request.ts';

/** A read that hangs would leave old figures on the page with nothing to say so. */
const READ_SECONDS = 15;

/** Reads from the service that the URL begins with. When no answer comes, the failure names that service. */
export async function read<Answer>(url: string, options: RequestOptions = {}): Promise<Answer> {
  const service = decodeURIComponent(url.split('/')[1] ?? '');
  const [outage, deadline] = [outageOf(service), AbortSignal.timeout(READ_SECONDS * 1000)];
  const signal = AbortSignal.any([outage, deadline, ...(options.signal ? [options.signal] : [])]);
  try {
    return await inTurn(service, signal, () => request<Answer>('GET', url, { ...options, signal }));
  } catch (error) {
    if (problemOf(error)?.status !== 0 || !(outage.aborted || deadline.aborted)) throw error;
    const detail = outage.aborted ? `${service} is down.` : `No answer came from ${service} in ${READ_SECONDS} s.`;
    throw new ApiError({ status: 0, code: 'no-answer', detail });
  }
}
