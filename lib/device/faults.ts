import { type ErrorCode, LedbusError } from "../core/errors";
import type { Fault } from "./reading";

/** An error that keeps pixels from being driven, with the details that a fault list shows. */
export class DeviceFault extends LedbusError {
  constructor(
    code: ErrorCode,
    readonly fault: Fault,
  ) {
    super(code, fault.text);
  }
}

/** What keeps the strip from being driven in full, if anything does. */
export function faultsOf({ fault }: { readonly fault?: LedbusError }): Fault[] {
  if (!fault) return [];
  return [fault instanceof DeviceFault ? fault.fault : { kind: "hardware", text: fault.message }];
}
