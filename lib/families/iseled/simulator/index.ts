export { type BridgeOptions, SimulatedBridge } from "./bridge";
export { type ChainOptions, SimulatedChain } from "./chain";
