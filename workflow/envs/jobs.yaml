# What the jobs need under `--software-deployment-method conda`. Snakemake copies this file
# elsewhere, so it cannot refer to requirements.txt. A test keeps the two in step.
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - filelock==4.7.0
      - jinja2==3.1.6
      - matplotlib==3.11.2
      - numpy==2.4.6
      - pandas==3.1.2
      - psutil==7.2.2
      - scipy==1.17.1
      - typst==0.15.2
