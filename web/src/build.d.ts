/** `build.mjs` supplies these. */

/** Differs between builds of the engine or of its worker. */
declare const BUILD: string;
/** The files in `examples/`, by name. */
declare const EXAMPLES: Record<string, string>;

declare module "*.css";
