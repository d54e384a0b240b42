import { defineConfig } from 'vite';

export default defineConfig({
  // Relative links hold behind a proxy that adds a prefix.
  base: './',
  logLevel: 'warn',
  build: {
    outDir: '../../dist/console',
    emptyOutDir: true,
    // The Content-Security-Policy admits no data: URL.
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 700,
    license: { fileName: 'licenses.txt' },
  },
});
