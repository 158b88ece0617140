const MOST_TOPICS = 256;

/**
 * Tells which messages are a broker's replay of the past. The flag alone cannot: under MQTT 5, Node-RED asks to see it
 * on live messages too. A replay is the first on its topic, or says what the last one said.
 */
export class RetainedFilter {
  private readonly last = new Map<string, string>();

  isOld(topic: string, signal: unknown, isRetained: boolean): boolean {
    const before = this.last.get(topic);
    const said = JSON.stringify(signal);
    setRecent(this.last, topic, said);
    return isRetained && (before === undefined || before === said);
  }
}

/** Sets a topic's value, and drops the topic that has been silent longest if there are too many. */
export function setRecent<T>(byTopic: Map<string, T>, topic: string, value: T): void {
  byTopic.delete(topic);
  byTopic.set(topic, value);
  const [oldest] = byTopic.keys();
  if (byTopic.size > MOST_TOPICS) byTopic.delete(oldest);
}
