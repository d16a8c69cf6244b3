"""Types, checks of arguments, and the pieces of messages, for every other folder."""
