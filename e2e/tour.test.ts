// The parts share one platform, since starting it takes longer than most of them. Pick one with `-t 'the console'`.
import { describe } from 'vitest';
import './tour/platform.ts';

describe('the console', () => import('./tour/console.ts'));
describe('forms in the console', () => import('./tour/console-forms.ts'));
describe('support work in the console', () => import('./tour/console-support.ts'));
describe('schedules in the console', () => import('./tour/console-schedules.ts'));
describe('webhooks in the console', () => import('./tour/console-webhooks.ts'));
describe('the main job', () => import('./tour/main-job.ts'));
describe('moves', () => import('./tour/moves.ts'));
describe('the CLI', () => import('./tour/cli.ts'));
