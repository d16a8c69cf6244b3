"""`python -m esquad`"""

from ._cli.main import main

main(prog_name="esquad")
