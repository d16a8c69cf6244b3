# Conda gives Python and pip, and pip the versions that the results were made with. Bioconda's
# Snakemake is no alternative, since it needs an older pandas.
name: esquad
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - --requirement requirements.txt
      - --editable .
