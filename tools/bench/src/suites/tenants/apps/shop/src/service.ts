import { shop } from '../../../../scale/service.ts';

export default shop('shop');
