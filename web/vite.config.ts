import { defineConfig } from "vite";

const register = process.env.RINF_URL ?? "http://127.0.0.1:8000";

export default defineConfig({
  // Nothing is inlined, so that the content security policy needs no `data:` for fonts.
  build: { outDir: "../cli/rinf_cli/gateway/static", emptyOutDir: true, assetsInlineLimit: 0 },
  server: { proxy: { "/api": register, "/readyz": register } },
});
