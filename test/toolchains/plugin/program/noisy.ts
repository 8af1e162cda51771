export interface Tuning {
  fast: boolean;
}
throw new Error('A module that gives only a type must not be loaded.');
