import { Help, type HelpConfiguration } from 'commander';

const usual = new Help();

/** Commander's own help shows a required option like any other. This names it in the usage line, and marks it. */
export const showRequiredOptions: HelpConfiguration = {
  commandUsage(command) {
    const required = command.options.filter(({ mandatory }) => mandatory).map(({ flags }) => flags);
    return usual.commandUsage(command).replace('[options]', [...required, '[options]'].join(' '));
  },
  optionDescription(option) {
    return `${option.mandatory ? '(required) ' : ''}${usual.optionDescription(option)}`;
  },
};
