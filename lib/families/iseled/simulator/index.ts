export { type BridgeOptions, SimulatedBridge } from "./bridge";
export { type ChainOptions, SimulatedChain } from "./chain";
export { type DriverTraits, HARSH_DRIVER, LENIENT_DRIVER } from "./traits";
