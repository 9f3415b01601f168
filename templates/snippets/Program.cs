using System;
using System.Text;
using System.Xml;
using System.Xml.Schema;

Encoding.RegisterProvider(CodePagesEncodingProvider.Instance); // for windows-1252 and the like
var files = XmlResolver.FileSystemResolver; // follows includes and imports, but not to the web
var reading = new XmlReaderSettings { DtdProcessing = DtdProcessing.Parse, XmlResolver = files };

var schemas = new XmlSchemaSet { XmlResolver = files };
{% if copies %}// .NET reads no catalog, so give it your copy of each schema that is not bundled.
{% endif %}{% for copy in copies %}schemas.Add(null, XmlReader.Create({{ copy|literal }}, reading));
{% endfor %}schemas.Add(null, XmlReader.Create({{ entry|literal }}, reading));
{% if defaulted %}
// .NET needs a prefix for each namespace in which an attribute has a default value.
var prefixes = new XmlNamespaceManager(new NameTable());
{% for namespace in defaulted %}prefixes.AddNamespace("default{{ loop.index }}", {{ namespace|literal }});
{% endfor %}var context = new XmlParserContext(null, prefixes, null, XmlSpace.None);
{% endif %}
var validating = new XmlReaderSettings
{
    ValidationType = ValidationType.Schema,
    ValidationFlags = XmlSchemaValidationFlags.ProcessIdentityConstraints,
    Schemas = schemas,
    DtdProcessing = DtdProcessing.Parse,{% if has_doctype %}
    XmlResolver = files, // reads the DTD; take this out for documents that you do not trust{% endif %}
};
using var reader = XmlReader.Create({{ document|literal }}, validating{% if defaulted %}, context{% endif %});
reader.MoveToContent();
if (reader.SchemaInfo?.SchemaType == null) // .NET itself would let the whole document pass
    throw new XmlSchemaValidationException($"no schema declares the root {reader.Name}");
while (reader.Read()) { }
Console.WriteLine("valid");
