import { runService } from 'leasehold/service';
import { market } from './market.ts';

await runService(market('old')[process.argv[2] as 'shop' | 'bank']);
