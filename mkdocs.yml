site_name: kobench
site_description: Find lethal gene knock-outs, and benchmark methods that predict them.
use_directory_urls: false  # The built site then also opens from a folder, without a server.
theme:
  name: material
  font: false
  features: [content.code.copy, navigation.footer, navigation.sections]
markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true, toc_depth: 3}
validation:  # `mkdocs build --strict` turns each of these into an error.
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - index.md
  - Tutorials:
      - tutorials/network.md
      - tutorials/model.md
      - tutorials/method.md
  - Your network or model:
      - rank.md
      - screen.md
      - sampling.md
      - files.md
      - models.md
      - gene-tables.md
  - Your method:
      - guide.md
      - plugins.md
      - facts.md
      - attributes.md
      - other-languages.md
      - other-parts.md
      - python.md
  - Running benchmarks:
      - method.md
      - suites.md
      - leaderboards.md
      - cross-validation.md
      - statistics.md
      - sweeps.md
      - data.md
      - long-runs.md
  - Results:
      - predictors.md
      - paper.md
      - real-data.md
      - paralogs.md
      - slack.md
      - speed.md
  - Reference:
      - glossary.md
      - reference/command-line.md
      - reference/python.md
      - leaderboard-format.md
      - platforms.md
      - architecture.md
