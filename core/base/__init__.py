"""What every other package stands on: settings, errors, phrases, ownership and table files."""
