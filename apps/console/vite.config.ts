import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';

const gateway = `http://127.0.0.1:${process.env.LEASEHOLD_PORT ?? 8080}`;

export default defineConfig({
  base: '/console/',
  plugins: [react()],
  build: {
    // The first versions with light-dark(), which the themes rest on.
    target: ['chrome123', 'firefox120', 'safari17.5'],
    // The content security policy allows no font in a data: URL.
    assetsInlineLimit: 0,
    license: { fileName: 'licenses.txt' },
  },
  server: { host: '127.0.0.1', proxy: { '^/(?!console)': gateway } },
});
