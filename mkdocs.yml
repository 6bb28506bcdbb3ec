site_name: mcmst
site_description: Exact fronts of the multi-criteria minimum spanning tree problem
site_dir: build/site
strict: true
use_directory_urls: false
exclude_docs: |
  *.py
  __pycache__/
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: readthedocs
  highlightjs: false
  navigation_depth: 2
extra_css: [style.css]

hooks: [docs/hooks.py]
markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_section_style: list
            extensions: [docs/hooks.py]
            filters: ["!^_"]
            members_order: source
            show_bases: false
            show_root_heading: true
            show_source: false

nav:
  - Learn:
      - index.md
      - learn/plan.md
      - learn/judge.md
      - learn/pipeline.md
      - learn/method.md
  - Look up:
      - interface.md
      - design-rules.md
      - gap.md
      - optimize.md
      - long-runs.md
      - command.md
      - choosing.md
      - heuristics.md
      - verify.md
      - files.md
      - formats.md
      - saved-fronts.md
      - limits.md
      - upgrading.md
  - API reference:
      - api/solving.md
      - api/files.md
      - api/heuristics.md
      - api/plotting.md
      - api/flags.md
  - Results:
      - evidence.md
      - performance.md
      - Zhou and Gen's claim: zhou-gen-claim.md
  - Internals:
      - internals/architecture.md
      - internals/glossary.md
      - internals/band.md
      - internals/staircase.md
      - internals/growth.md
      - internals/bottlenecks.md
      - internals/best-tree.md
      - internals/gap-proofs.md
      - internals/runs.md
      - internals/compact-file.md
      - internals/checker.md
      - internals/evolution.md
      - internals/development.md
