"""The `esquad` command. Its flags and file formats are public; these modules are not."""
