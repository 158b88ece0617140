/** A strip's faults, and a chain's LEDs as a bar each: its height is the temperature. */
import { h } from "vue";
import type { ChainHealth, Stretch, StripHealth } from "../protocol";
import { Trouble } from "./parts";
import { counted, joined } from "./text";

/** The temperatures of a bar that is empty, and of one that is full. */
const SCALE = { min: 0, max: 105 };

function bar({ first, last, celsius, failing }: Stretch) {
  const pixels = first === last ? `Pixel ${first}` : `Pixels ${first}-${last}`;
  if (celsius === undefined) return <i class="ledbus-silent" title={`${pixels}: no answer`} />;
  const heat = Math.min(1, Math.max(0.08, (celsius - SCALE.min) / (SCALE.max - SCALE.min)));
  return (
    <i
      class={{ "ledbus-failing": failing }}
      style={{ "--heat": heat }}
      title={`${pixels}: ${celsius} °C${failing ? ", failing" : ""}`}
    />
  );
}

function summaryOf({ count, answering, hottest }: ChainHealth): string {
  return joined(
    answering === count ? `${counted(count, "LED")} answering` : `${answering} of ${count} LEDs answering`,
    hottest && `hottest ${hottest.celsius} °C at pixel ${hottest.index}`,
  );
}

export function stripHealth({ id, name, chain, faults, faultCount }: StripHealth) {
  return (
    <li key={id} aria-label={name}>
      <div class="ledbus-caption">
        <b>{name}</b>
        {chain && <span>{summaryOf(chain)}</span>}
      </div>
      {chain && (
        <div class="ledbus-chain" aria-hidden="true">
          {chain.stretches.map(bar)}
        </div>
      )}
      {faults.map(({ text, areas }) => (
        <Trouble text={joined(text, areas.length > 0 && `in ${areas.join(", ")}`)} />
      ))}
      {faultCount > faults.length && <p>and {faultCount - faults.length} more</p>}
    </li>
  );
}
