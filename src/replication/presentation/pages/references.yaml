paper:
  type: article
  title: Effectively Subsampled Quadratures for Least Squares Polynomial Approximations
  author: ["Seshadri, Pranay", "Narayan, Akil", "Mahadevan, Sankaran"]
  date: 2017
  page-range: 1003-1023
  serial-number: {doi: 10.1137/16M1057668}
  parent:
    type: periodical
    title: SIAM/ASA Journal on Uncertainty Quantification
    volume: 5
    issue: 1
zhou:
  type: article
  title: Weighted discrete least-squares polynomial approximation using randomized quadratures
  author: ["Zhou, T.", "Narayan, A.", "Xiu, D."]
  date: 2015
  page-range: 787-800
  serial-number: {doi: 10.1016/j.jcp.2015.06.042}
  parent: {type: periodical, title: Journal of Computational Physics, volume: 298}
businger:
  type: article
  title: Linear least squares solutions by Householder transformations
  author: ["Businger, P.", "Golub, G. H."]
  date: 1965
  page-range: 269-276
  serial-number: {doi: 10.1007/BF01436084}
  parent: {type: periodical, title: Numerische Mathematik, volume: 7, issue: 3}
sudret:
  type: article
  title: Global sensitivity analysis using polynomial chaos expansions
  author: ["Sudret, B."]
  date: 2008
  page-range: 964-979
  serial-number: {doi: 10.1016/j.ress.2007.04.002}
  parent: {type: periodical, title: Reliability Engineering & System Safety, volume: 93, issue: 7}
toolkit:
  type: web
  title: Effective Quadratures (source code), at the commits named in the text
  author: ["Seshadri, Pranay", "Parks, Geoffrey"]
  date: 2017
  url: https://github.com/equadratures/equadratures
piston:
  type: web
  title: "Virtual Library of Simulation Experiments: Piston Simulation Function"
  author: ["Surjanovic, Sonja", "Bingham, Derek"]
  url: https://www.sfu.ca/~ssurjano/piston.html
snakemake:
  type: web
  title: Snakemake (source code and documentation)
  author: ["Köster, Johannes"]
  url: https://github.com/snakemake/snakemake
