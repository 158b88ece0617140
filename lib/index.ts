/** ledbus without Node-RED. docs/guides/library.md shows it in use. */
export { LedInterface, type InterfaceStatus } from "./api/interface";
export type { Strip } from "./api/strip";
export { Area, type AreaMember, type AreaOptions } from "./api/area";
export type { MemberTrouble } from "./api/area-faults";
export { Missing } from "./api/members";
export type { ChangeOptions, CloseOptions, Lighting } from "./api/lighting";
export type { InterfaceOptions, StripOptions } from "./api/options";
export type { Duration, Numeric } from "./core/values";
export { type ErrorCode, LedbusError } from "./core/errors";

export { Folder, type FolderOptions } from "./store/folder";

export type { ControlOptions } from "./api/control-kinds";
export type { Control, ControlState, Envelope } from "./controls/control";
export type { CommandRequest, CommandResult } from "./device/commands";
export type { LinkState } from "./engine/connection";
export type { Outcome } from "./engine/receipts";
export type * from "./families/iseled/calibration";
export type * from "./surface/effects";
export type { HomeAssistantCommand } from "./integrations/home-assistant/command";
export type { HomeAssistantState, TemperatureUnit } from "./integrations/home-assistant/light";
export type { Currents, CurrentsInput, CurrentsResult } from "./families/i2c/currents";
export { type ColourInput, parseColour, type Rgb } from "./light/colour";
export type { Curve, DimInput } from "./light/dimming";
export type { Format, Scale } from "./integrations/products/formats";
export type { FrameInput } from "./light/frame";
export type { Pixels, TargetInput } from "./light/target";
export type { Memories } from "./families/pwm/memories";
export type { PlayInput } from "./families/pwm/playlist";
export type { Fault, PixelReading, Reading, ReadName, ReadOptions } from "./device/reading";
export type { RunningLayer } from "./surface/layers";
export type { Energy } from "./surface/energy";
export type { SceneName, Scenes } from "./surface/scenes";
export type { Estimate, LightState } from "./surface/view";

export type { Clock } from "./core/clock";
export type { ByteLink, Connector, DatagramLink, I2cLink, LinkEvents } from "./transport/link";
export { listI2cBuses, listSerialPorts } from "./transport/ports";
