import { defineConfig } from "vite";

const register = process.env.RINF_URL ?? "http://127.0.0.1:8000";

export default defineConfig({
  build: {
    outDir: "../services/gateway/rinf_gateway/static",
    emptyOutDir: true,
    // Nothing is inlined, so that the content security policy needs no `data:` for fonts.
    assetsInlineLimit: 0,
    license: { fileName: "licences.txt" },
    reportCompressedSize: false,
  },
  server: { proxy: { "/api": register, "/readyz": register, "/sparql": register } },
});
