"""The paper: its models, studies, printed values, verdicts and figures. Not a public library."""
