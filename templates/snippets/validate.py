import os

os.environ["XML_CATALOG_FILES"] = "catalog.xml"  # before lxml is imported
from lxml import etree

schema = etree.XMLSchema(etree.parse({{ schema|literal }}))
{% if has_doctype %}parser = etree.XMLParser(attribute_defaults=True, resolve_entities=True)  # trusts the DTD
{% endif %}schema.assertValid(etree.parse({{ document|literal }}{% if has_doctype %}, parser{% endif %}))
print("valid")
