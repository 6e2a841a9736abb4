// The 3D view's libraries are one large chunk, which is loaded on demand.
export default { build: { chunkSizeWarningLimit: 700 } };
