- id: xsdpack
  name: xsdpack check
  description: Check the schemas, examples and lints with the xsdpack that is on the PATH
  language: system
  entry: xsdpack check
  # Examples and companions may have any extension, and a deleted file can break an import.
  always_run: true
  pass_filenames: false
- id: xsdpack-fmt
  name: xsdpack fmt
  description: Format the schemas, WSDL documents and Schematron rules; pass --check to change nothing
  language: system
  entry: xsdpack fmt
  # Only xsdpack knows which files are the project's own.
  always_run: true
  pass_filenames: false
