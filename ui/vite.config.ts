import optimizeLocales from "@react-aria/optimize-locales-plugin";
import { defineConfig } from "vite";

export default defineConfig({
  plugins: [{ ...optimizeLocales.vite({ locales: ["en-US"] }), enforce: "pre" }],
  build: {
    // The content security policy allows no data: URLs.
    assetsInlineLimit: 0,
    cssCodeSplit: false,
    modulePreload: { polyfill: false },
    reportCompressedSize: false,
    // The libraries' "use client" directives mean nothing outside server rendering.
    rolldownOptions: { checks: { moduleLevelDirective: false } },
  },
});
