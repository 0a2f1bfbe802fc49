import Type from 'typebox';

export const Id = Type.String({ format: 'uuid' });
