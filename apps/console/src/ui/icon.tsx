const STROKES = {
  pulse: 'M2 10h3.5l2.5-6 4 12 2.5-6H18',
  plots: 'M3 3h5.5v5.5H3zM11.5 3H17v5.5h-5.5zM3 11.5h5.5V17H3zM11.5 11.5H17V17h-5.5z',
  bars: 'M3 3v14M6.5 5.5H17M6.5 10H13M6.5 14.5h3',
  steps: 'M3 5a2 2 0 1 0 4 0 2 2 0 1 0-4 0M3 15a2 2 0 1 0 4 0 2 2 0 1 0-4 0M5 7v6M10.5 5H17M10.5 15H17M10.5 10H15',
  clock: 'M3 10a7 7 0 1 0 14 0 7 7 0 1 0-14 0M10 6v4l2.5 2',
  tray: 'M3 11l2-7h10l2 7v5H3zM3 11h4l1 2h4l1-2h4',
  table: 'M3 4h14v12H3zM3 8h14M3 12h14M8 8v8',
  database: 'M4 5c0-3 12-3 12 0S4 8 4 5v10c0 3 12 3 12 0V5M4 10c0 3 12 3 12 0',
  sliders: 'M3 6h7M14 6h3M3 14h3M10 14h7M10 6a2 2 0 1 0 4 0 2 2 0 1 0-4 0M6 14a2 2 0 1 0 4 0 2 2 0 1 0-4 0',
  key: 'M2.5 13.5a3.5 3.5 0 1 0 7 0 3.5 3.5 0 1 0-7 0M8.5 11L16 3.5M14 5.5L16.5 8M11.5 8l2 2',
  page: 'M4 3h12v14H4zM7 7h6M7 10h6M7 13h3',
  good: 'M3 10a7 7 0 1 0 14 0 7 7 0 1 0-14 0M7 10l2 2 4-4',
  alert: 'M10 3l8 14H2zM10 8.5v3.5M10 14.5v.01',
  info: 'M3 10a7 7 0 1 0 14 0 7 7 0 1 0-14 0M10 9.5v4M10 6.75v.01',
  next: 'M8 5l5 5-5 5',
  plus: 'M10 4v12M4 10h12',
  close: 'M5.5 5.5l9 9M14.5 5.5l-9 9',
};

export type IconName = keyof typeof STROKES;

export function Icon({ name }: { name: IconName }) {
  return (
    <svg className="icon" viewBox="0 0 20 20" aria-hidden>
      <path d={STROKES[name]} />
    </svg>
  );
}
