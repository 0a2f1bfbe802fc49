export { shareTestServers as setup } from '../src/servers/shared-servers.ts';
