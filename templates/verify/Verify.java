import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import javax.xml.XMLConstants;
import javax.xml.parsers.SAXParserFactory;
import javax.xml.transform.sax.SAXSource;
import javax.xml.transform.stream.StreamSource;
import javax.xml.validation.Schema;
import javax.xml.validation.SchemaFactory;
import org.xml.sax.InputSource;

/** Reads lines "schema URI" and "document URI", and answers each with "ok" or the first error. */
public class Verify {
    public static void main(String[] arguments) throws Exception {
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        PrintStream out = new PrintStream(System.out, true, "UTF-8");
        SAXParserFactory parsers = SAXParserFactory.newInstance();
        parsers.setNamespaceAware(true);
        // Like xsdpack, read no external DTD or entity.
        parsers.setFeature("http://apache.org/xml/features/nonvalidating/load-external-dtd", false);
        parsers.setFeature("http://xml.org/sax/features/external-general-entities", false);
        parsers.setFeature("http://xml.org/sax/features/external-parameter-entities", false);
        Schema schema = null;
        for (String line; (line = in.readLine()) != null; ) {
            String[] job = line.split(" ", 2);
            try {
                if (job[0].equals("schema")) {
                    schema = null;
                    SchemaFactory factory = SchemaFactory.newInstance(XMLConstants.W3C_XML_SCHEMA_NS_URI);
                    factory.setProperty(XMLConstants.ACCESS_EXTERNAL_SCHEMA, "file");
                    factory.setProperty(XMLConstants.ACCESS_EXTERNAL_DTD, "file");
                    schema = factory.newSchema(new StreamSource(job[1]));
                } else if (schema != null) {
                    SAXSource source = new SAXSource(parsers.newSAXParser().getXMLReader(), new InputSource(job[1]));
                    schema.newValidator().validate(source);
                }
                out.println("ok");
            } catch (Exception error) {
                out.println(String.valueOf(error.getMessage()).replaceAll("\\s+", " "));
            }
        }
    }
}
