site_name: treebridge
strict: true
use_directory_urls: false
hooks: [docs/hooks.py]
exclude_docs: |
  hooks.py
  __pycache__/

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  # The site loads nothing from another host.
  font: false
  features: [navigation.sections, search.highlight]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            extensions: [griffe_sphinx]
            filters: ["!^_", "!^TYPE_CHECKING$"]
            heading_level: 3
            merge_init_into_class: true
            show_if_no_docstring: true
            show_root_toc_entry: false
            show_signature_annotations: true
            separate_signature: true
            show_source: false

nav:
  - Overview: README.md
  - Start:
      - start/first-steps.md
      - start/tutorial.md
      - start/migrating.md
  - How-to guides:
      - how-to/documents.md
      - how-to/steering.md
      - how-to/teaching.md
      - how-to/extraction.md
      - how-to/complexity.md
      - how-to/languages.md
      - how-to/libraries.md
      - how-to/comparing.md
      - how-to/treebanks.md
      - how-to/correcting.md
      - how-to/mappings.md
      - how-to/editing.md
      - how-to/traces.md
      - how-to/enhanced.md
      - how-to/training.md
      - how-to/corpora.md
      - how-to/drawing.md
      - how-to/explaining.md
      - how-to/serve.md
  - Reference:
      - reference/commands.md
      - reference/command-line.md
      - reference/python.md
      - reference/formats.md
      - reference/lossless.md
      - reference/search.md
      - reference/grammars.md
      - reference/text.md
      - reference/schemes.md
      - reference/mappings.md
      - reference/heads.md
      - reference/universal.md
      - reference/scoring.md
      - reference/accuracy.md
      - reference/benchmarks.md
      - reference/limits.md
  - Explanation:
      - explanation/neural.md
      - explanation/treebank-grammars.md
      - explanation/converters.md
      - explanation/kernel.md
      - explanation/hard-sentences.md
      - explanation/architecture.md
  - Model cards:
      - python/treebridge/models/english.md
      - python/treebridge/models/english-fast.md
      - python/treebridge/models/english-pcfg.md
      - python/treebridge/models/ud.md
      - python/treebridge/models/stanford.md
      - python/treebridge/models/spacy.md
      - python/treebridge/models/penn-deep.md
      - python/treebridge/models/enhancer.md
  - The project:
      - CHANGELOG.md
      - CONTRIBUTING.md
