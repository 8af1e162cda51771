// This file does not name the package.
export abstract class Metrics {}
export abstract class Tracer {}
