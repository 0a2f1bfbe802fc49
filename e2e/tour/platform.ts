import { usePlatform } from '../support/platform.ts';

export const platform = usePlatform({ samples: true });
