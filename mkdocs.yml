site_name: nvcore
site_description: Decide how much to stock when you see only what you sold
site_dir: build/site
strict: true
use_directory_urls: false
theme:
  name: readthedocs
  navigation_depth: 2
hooks: [docs/mkdocs_hooks.py]
exclude_docs: |
  *.py
  __pycache__/
validation:
  omitted_files: warn
  anchors: warn
  unrecognized_links: warn

nav:
  - index.md
  - Plan:
      - "Start here: planning": planning.md
      - order-sheet.md
      - sales-files.md
      - catalogue.md
      - lead-times.md
      - lost-demand.md
      - backtests.md
      - adaptive.md
      - features.md
  - Research:
      - "Start here: simulation": simulation.md
      - policies.md
      - inventory.md
      - carry-over.md
      - bayes.md
      - warehouse.md
      - papers.md
  - Embed:
      - "Start here: embedding": embedding.md
      - saved-state.md
      - benchmarks.md
      - code-map.md
  - Look up:
      - reference.md
      - api.md
      - limits.md
