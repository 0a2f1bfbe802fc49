import { AccountSummary } from './views/account-list.ts';
import { StatementLine } from './views/statement.ts';

export const entities = [AccountSummary, StatementLine];
