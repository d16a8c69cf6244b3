# In step with requirements.txt, which a test checks. Conda has not been run on this file.
name: esquad
channels: [conda-forge, bioconda]
dependencies:
  - python=3.11
  - click=8.5.1
  - hypothesis=6.177.1
  - jinja2=3.1.6
  - matplotlib=3.11.2
  - numpy=2.4.6
  - openpyxl=3.1.5
  - packaging=25.0
  - pandas=3.1.2
  - psutil=7.2.2
  - pytest=9.2.0
  - pyyaml=6.0.5
  - scipy=1.17.1
  - snakemake=9.27.2
  - tqdm=4.70.2
