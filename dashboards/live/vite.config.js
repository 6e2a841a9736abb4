import { join } from "node:path";

export default {
  build: {
    // The 3D view's libraries are one large chunk, which is loaded on demand.
    chunkSizeWarningLimit: 700,
    rolldownOptions: {
      input: ["index.html", "campaign.html"].map((page) => join(import.meta.dirname, page)),
    },
  },
};
