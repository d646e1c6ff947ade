import react from "@vitejs/plugin-react";
import { defineConfig } from "vite";

export default defineConfig({
  // Relative paths, and routes in the hash, let the built folder work under any path of any static host.
  base: "./",
  plugins: [react()],
  build: { outDir: "../dist/app", emptyOutDir: true, chunkSizeWarningLimit: 1_200 },
});
