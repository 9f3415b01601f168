- id: xsdpack
  name: xsdpack check
  description: Check the schemas, examples and lints with the xsdpack that is on the PATH
  language: system
  entry: xsdpack check
  # Examples and companions may have any extension, and a deleted file can break an import.
  always_run: true
  pass_filenames: false
