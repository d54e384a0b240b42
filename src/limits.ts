const MiB = 1024 * 1024;

/** Bounds on input. docs/reference/configuration.md lists them, and a test keeps that page true. */
export const limits = {
  /** Bytes of a request line with its headers. */
  urlBytes: 128 * 1024,
  /** Bytes of an OGC request body. */
  ogcBodyBytes: 32 * MiB,
  /** Bytes of an admin request body. */
  adminBodyBytes: 128 * MiB,
  /** Elements, attributes and JSON values in one admin body or imported file. */
  adminValues: 5_000_000,
  /** Key-value pairs in one request. */
  parameters: 500,
  /** Characters of one parameter that holds no geometry, and of any one times the layers that share it. */
  parameterLength: 4 * MiB,
  xmlDepth: 200,
  /** Elements in an OGC request body, and attributes in it. */
  xmlElements: 1_000_000,
  filterDepth: 64,
  /** Words, numbers and marks in one ECQL text. A geometry counts once. */
  filterTokens: 1_000_000,
  /** Features that one transaction may touch. */
  editedFeatures: 100_000,
  /** Vertices of one area or geometry literal. */
  vertices: 1_000_000,
  /** Layers or feature types in one request, after groups are expanded. */
  layers: 500,
  /** Pixels of an image that the proxy has to draw or decode. */
  imagePixels: 64 * MiB,
  /** Bytes of an upstream document or image that the proxy has to hold whole. */
  bufferedBytes: 256 * MiB,
} as const;
