// Reads lines "schema URI" and "document URI", and answers each with "ok" or the first error.
// The settings are those of the code in readme.html.
using System;
using System.IO;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Schema;

Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
Console.OutputEncoding = new UTF8Encoding(false);
XmlSchemaSet? schemas = null;

foreach (string line in File.ReadLines(args[0]))
{
    string[] job = line.Split(' ', 2);
    string path = Uri.UnescapeDataString(job[1]);
    try
    {
        if (job[0] == "schema")
        {
            schemas = null;
            schemas = Compile(path);
        }
        else if (schemas != null)
        {
            Validate(path, schemas);
        }
        Console.WriteLine("ok");
    }
    catch (Exception error)
    {
        Console.WriteLine(Regex.Replace(error.Message, @"\s+", " "));
    }
}

static XmlSchemaSet Compile(string path)
{
    XmlResolver files = XmlResolver.FileSystemResolver;
    var schemas = new XmlSchemaSet { XmlResolver = files };
    var reading = new XmlReaderSettings { DtdProcessing = DtdProcessing.Parse, XmlResolver = files };
    using var reader = XmlReader.Create(Path.GetFullPath(path), reading);
    schemas.Add(null, reader);
    schemas.Compile();
    return schemas;
}

static void Validate(string path, XmlSchemaSet schemas)
{
    // An attribute with a default value needs a prefix for its namespace.
    var prefixes = new XmlNamespaceManager(new NameTable());
    int count = 0;
    foreach (XmlSchema schema in schemas.Schemas())
    {
        if (schema.TargetNamespace is string name && prefixes.LookupPrefix(name) == null)
            prefixes.AddNamespace($"default{++count}", name);
    }

    // Like xsdpack, read no external DTD or entity.
    var validating = new XmlReaderSettings
    {
        ValidationType = ValidationType.Schema,
        ValidationFlags = XmlSchemaValidationFlags.ProcessIdentityConstraints,
        Schemas = schemas,
        DtdProcessing = DtdProcessing.Parse,
    };
    using var stream = File.OpenRead(path);
    using var reader = XmlReader.Create(stream, validating, new XmlParserContext(null, prefixes, null, XmlSpace.None));
    reader.MoveToContent();
    if (reader.SchemaInfo?.SchemaType == null)
        throw new XmlSchemaValidationException($"no schema declares the root {reader.Name}");
    while (reader.Read()) { }
}
