import { runService } from 'leasehold/service';
import service from './service.ts';

await runService(service);
