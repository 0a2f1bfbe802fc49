import { memoize } from '#core-internal';
import type { Caller } from '../scope/caller.ts';
import { currentScope } from '../scope/scope.ts';

/** Begins the comment that names roles which a statement's caller lacks. It counts only at the statement's very end. */
export const LACKS = '/* caller lacks ';

/** A statement with this comment looks up each row's parent by its key, and does not list the parents first. */
export const PROBING = '/* probing */';

/** Others could end the comment. They are left out, and their conditions stay in the plan. */
const PLAIN_NAME = /^[\p{L}\p{N}_:.-]+$/u;

/**
 * Makes the function that gives that comment for the caller in scope, or '' without one. It names the roles that are
 * lacked, and not those that are held, since the database may have rules for roles that this release does not know.
 */
export function lackedRolesComment(roles: Iterable<string>): () => string {
  const named = [...roles].filter((role) => PLAIN_NAME.test(role));
  const commentOf = memoize(
    (caller: Caller) => ` ${LACKS}${named.filter((role) => !caller.roles.includes(role)).join(' ')} */`,
  );
  return () => {
    const scope = currentScope();
    return scope?.caller && !scope.outsideRules ? commentOf(scope.caller) : '';
  };
}
