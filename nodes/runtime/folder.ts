/** Where Node-RED's settings put the files of strips and areas. */
import path from "node:path";
import type { NodeAPI } from "node-red";
import { Folder } from "../../lib";
import { quote } from "../../lib/core/errors";
import { isBlank } from "../../lib/core/values";

interface StorageSettings {
  readonly userDir?: string;
  readonly readOnly?: boolean;
  readonly ledbusDirectory?: unknown;
}

export function folderOf(RED: NodeAPI): Folder {
  const { userDir, readOnly, ledbusDirectory: chosen } = RED.settings as StorageSettings;
  if (isBlank(chosen)) return new Folder({ directory: userDir && path.join(userDir, "ledbus"), readOnly });
  if (typeof chosen === "string")
    return new Folder({ directory: path.resolve(userDir ?? "", chosen), readOnly });
  RED.log.error(`ledbus: the setting ledbusDirectory must be a path, not ${quote(chosen)}`);
  return new Folder();
}

/** What to tell a user who saves something, if it will not reach the disk. */
export function storageWarning(RED: NodeAPI, { volatile }: Folder): string | undefined {
  if (!volatile) return undefined;
  const cause = (RED.settings as StorageSettings).readOnly
    ? "its setting readOnly is on"
    : "it has no directory to write to: give ledbusDirectory a path in its settings";
  return `scenes, calibration and light are kept only until Node-RED stops, because ${cause}`;
}
