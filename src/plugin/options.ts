import { checkFlag, checkOptions } from '../declare/checks.js';
import { wrongArgument } from '../errors/arguments.js';

/** The options of `tenon()`, which are the same for every bundler. */
export interface PluginOptions {
  /** `false` leaves file names and lines out of the output, as for a production bundle. The default is `true`. */
  places?: boolean;
  /** The folder that places are relative to. The default is the bundler's own root. */
  root?: string;
}

/** Refuses options that the plugin does not have, and values of the wrong type. */
export function checkPluginOptions(options: PluginOptions): void {
  checkOptions('tenon()', options, ['places', 'root']);
  checkFlag('tenon()', 'places', options.places);
  if (options.root !== undefined && typeof options.root !== 'string') {
    throw wrongArgument('tenon()', 'root', 'the path of a folder', options.root);
  }
}
