const format = new Intl.DateTimeFormat('en-CA', {
  year: 'numeric',
  month: '2-digit',
  day: '2-digit',
  hour: '2-digit',
  minute: '2-digit',
  second: '2-digit',
  hourCycle: 'h23',
  timeZoneName: 'short',
});

/** An instant to the second, in the operator's time zone, which it names. */
export function Instant({ at }: { at: string }) {
  const parts = Object.fromEntries(format.formatToParts(new Date(at)).map(({ type, value }) => [type, value]));
  const { year, month, day, hour, minute, second, timeZoneName } = parts;
  return (
    <time dateTime={at} title={at}>
      {`${year}-${month}-${day} ${hour}:${minute}:${second}`} <span className="muted">{timeZoneName}</span>
    </time>
  );
}
