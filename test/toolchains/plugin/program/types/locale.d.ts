export declare class Locale {}
