/** The protocol's name for an error, such as `MESSAGE_TOO_LARGE`, under however many wrappers KafkaJS put on it. */
export function kafkaErrorType(error: unknown): string | undefined {
  if (!(error instanceof Error)) return undefined;
  return 'type' in error && typeof error.type === 'string' ? error.type : kafkaErrorType(error.cause);
}
