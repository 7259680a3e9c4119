# mkdocs build -f .mkdocs.yml
site_name: capopt
site_description: Railway line capacity, and which passing loops are worth their cost
site_dir: build/site
strict: true
# So that the built folder also opens from a disk.
use_directory_urls: false

nav:
  - Start: index.md
  - tutorial.md
  - Worked studies:
      - studies/todays-trains.md
      - studies/clock-face.md
      - studies/freight-day.md
      - studies/punctuality.ipynb
  - Questions:
      - questions.md
      - investment.md
      - delays.md
      - import.md
      - compress.md
      - methods.md
  - Using the answers:
      - reports.md
      - batch.md
      - python.md
  - Reference:
      - glossary.md
      - rules.md
      - instances.md
      - results.md
      - api.md
      - performance.md
  - Development:
      - contributing.md
      - architecture.md

validation:
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false
  features: [content.code.copy, navigation.footer, navigation.sections]

markdown_extensions:
  - pymdownx.superfences
  - tables
  - toc: {permalink: true, toc_depth: 3}

hooks: [docs/notebooks.py]
exclude_docs: |
  *.py
  __pycache__/

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            heading_level: 3
            show_root_heading: true
            show_source: false
            show_bases: false
            show_labels: false
            show_root_full_path: false
            line_length: 80
            show_if_no_docstring: true
            inherited_members: true
            members_order: source
            filters: ["!^_"]
            separate_signature: true
            show_signature_annotations: true
            signature_crossrefs: true
