import { defineEvent } from 'leasehold/messaging';
import Type from 'typebox';

/**
 * Calls for an endpoint's next turn, at once or as its timer. It says nothing else, so a repeat or a late one does no
 * harm. It has a topic of its own, which instances of a release without webhooks do not read.
 */
export function deliveriesDue(service: string) {
  return defineEvent({
    context: `${service}-webhooks`,
    name: 'deliveries-due',
    version: 1,
    description: 'Internal to the service: a webhook endpoint may have deliveries to send.',
    schema: Type.Object({ endpoint: Type.String({ format: 'uuid' }) }),
  });
}

/** One service's contract. */
export type DeliveriesDue = ReturnType<typeof deliveriesDue>;
