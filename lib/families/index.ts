import type { Family } from "../device/family";
import { BY_FOLDER } from "./descriptions";
import type { Features } from "./features";

/** Every family of hardware, from the `families` that each listed folder exports. The first is the default. */
export const FAMILIES: readonly Family<Features>[] = Object.keys(BY_FOLDER).flatMap(
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Imports would be a second list to keep.
  (folder) => (require(`./${folder}/index.js`) as { families: Family<Features>[] }).families,
);
