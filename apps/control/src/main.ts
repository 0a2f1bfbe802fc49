import { runService } from 'leasehold/service';
import control from './service.ts';

await runService(control);
