site_name: invindel
theme: readthedocs
exclude_docs: "*.py"
validation:
  omitted_files: warn
  links:
    anchors: warn
    unrecognized_links: warn
nav:
  - Home: index.md
  - tutorial.md
  - Studies: [settings.md, inputs.md, running.md, workflow.md]
  - Methods: [markers.md, trees.md, history.md, scenarios.md, validation.md, performance.md]
  - Results: [results.md, report.md]
  - Reference: [library.md, simulator.md, glossary.md, upgrading.md]
  - The code: [algorithm.md, paper.md, development.md]
