import type { FastifyRequest } from 'fastify';
import { newId } from 'leasehold/core';
import { createRepository } from 'leasehold/crud';
import type { EventStore } from 'leasehold/events';
import { Instant, Money, PathId, principalOf, Problem, type Server } from 'leasehold/http';
import type { Tenancy } from 'leasehold/tenancy';
import Type from 'typebox';
import { requiredOwnerOf, ROLES } from '#rental-contracts';
import { StatementLine } from '../views/statement.ts';
import { Account, requireAccount } from './account.ts';

const config = { access: { roles: ROLES } };
const closed = { additionalProperties: false };
const params = Type.Object({ id: PathId });
const Label = Type.String({
  maxLength: 200,
  pattern: '^(?=.*\\S)[^\\p{Cc}\\p{Cs}]+$',
  description: 'Must be one line of text, and not blank.',
});
const OrNull = Type.Union([Type.String(), Type.Null()]);
const Balance = Type.Object({ id: Type.String(), balance: Money });
const Line = Type.Object({
  position: Type.Integer(),
  kind: Type.Enum(['deposit', 'charge', 'refund']),
  amount: Money,
  balance: Money,
  bookingId: OrNull,
  recordedAt: Instant,
});

export function addAccountRoutes(app: Server, events: EventStore, tenancy: Tenancy): void {
  const statementLines = createRepository(tenancy, StatementLine);

  async function findAccount(request: FastifyRequest<{ Params: { id: string } }>) {
    const { id } = request.params;
    const { state } = await events.load(Account, id);
    return { id, ...requireAccount(state, requiredOwnerOf(principalOf(request))) };
  }

  app.post(
    '/accounts',
    {
      config,
      schema: {
        summary: 'Open a prepaid account',
        body: Type.Object({ name: Label, owner: Type.Optional(Label) }, closed),
        response: { 201: Balance, default: Problem },
      },
    },
    async (request, reply) => {
      const id = newId();
      const { state } = await events.handle(Account, id, {
        type: 'open',
        ...request.body,
        requiredOwner: requiredOwnerOf(principalOf(request)),
      });
      reply.code(201);
      return { id, balance: requireAccount(state).balance };
    },
  );

  app.get(
    '/accounts/:id',
    {
      config,
      schema: {
        summary: 'Read an account',
        params,
        response: { 200: Type.Object({ ...Balance.properties, name: OrNull, owner: OrNull }), default: Problem },
      },
    },
    findAccount,
  );

  app.post(
    '/accounts/:id/deposits',
    {
      config,
      schema: {
        summary: 'Add money to an account',
        params,
        body: Type.Object({ amount: Money }, closed),
        response: { 201: Balance, default: Problem },
      },
    },
    async (request, reply) => {
      const { id } = request.params;
      const { state } = await events.handle(Account, id, {
        type: 'deposit',
        amount: request.body.amount,
        requiredOwner: requiredOwnerOf(principalOf(request)),
      });
      reply.code(201);
      return { id, balance: requireAccount(state).balance };
    },
  );

  app.get(
    '/accounts/:id/statement',
    {
      config,
      schema: {
        summary: "List an account's deposits, charges and refunds, oldest first",
        params,
        querystring: Type.Object(
          { limit: Type.Optional(Type.Integer({ minimum: 1 })), cursor: Type.Optional(Type.String()) },
          closed,
        ),
        response: { 200: Type.Object({ items: Type.Array(Line), nextCursor: OrNull }), default: Problem },
      },
    },
    async (request) => {
      const { id } = await findAccount(request);
      return statementLines.find({ filter: { accountId: id }, sort: 'position', ...request.query });
    },
  );

  app.delete(
    '/accounts/:id/name',
    { config, schema: { summary: "Erase the account holder's name for good", params, response: { 204: Type.Null() } } },
    async (request, reply) => {
      const { id } = await findAccount(request);
      await tenancy.db.transaction(async () => {
        await events.people.forget(id);
        await events.handle(Account, id, { type: 'erase-name' });
      });
      return reply.code(204).send(null);
    },
  );
}
