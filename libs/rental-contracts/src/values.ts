import Type from 'typebox';

export const Id = Type.String({ format: 'uuid' });
export const Money = Type.String({ pattern: '^\\d+(\\.\\d+)?$', maxLength: 64 });
export const CalendarDate = Type.String({ format: 'date' });
